package syntax_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/compiler/syntax"
)

func TestEditorGrammarKeepsUpWithTheParser(t *testing.T) {
	text, err := os.ReadFile("../../../../editors/vscode/rowan.tmLanguage.json")
	if err != nil {
		t.Fatal(err)
	}
	var grammar struct{ Repository map[string]any }
	if err := json.Unmarshal(text, &grammar); err != nil {
		t.Fatal(err)
	}
	for _, include := range regexp.MustCompile(`"include": "#(.*?)"`).FindAllSubmatch(text, -1) {
		if grammar.Repository[string(include[1])] == nil {
			t.Errorf("the grammar has no rule %s", include[1])
		}
	}
	for _, word := range slices.Concat(syntax.DeclKeywords, syntax.Verbs, syntax.Directives, syntax.Aggregates, syntax.ContextualAggregates) {
		if !regexp.MustCompile(`[(:|@]` + word + `[|)]`).Match(text) {
			t.Errorf("the grammar does not know %s", word)
		}
	}
}
