package jsbridge_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// goConstants gives the names in the block of constants that starts with first, which must count from 0 by iota.
func goConstants(t *testing.T, dir, first string) (names []string) {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(dir, "*.go"))
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, decl := range file.Decls {
			block, ok := decl.(*ast.GenDecl)
			if !ok || block.Tok != token.CONST || block.Specs[0].(*ast.ValueSpec).Names[0].Name != first {
				continue
			}
			for i, spec := range block.Specs {
				spec := spec.(*ast.ValueSpec)
				if len(spec.Values) != max(0, 1-i) || i == 0 && !isIota(spec.Values[0]) {
					t.Fatalf("%s has a value of its own, which this test does not compare", spec.Names[0])
				}
				names = append(names, spec.Names[0].Name)
			}
		}
	}
	return names
}

func isIota(e ast.Expr) bool {
	name, ok := e.(*ast.Ident)
	return ok && name.Name == "iota"
}

// enumMembers gives the members of a TypeScript enum as they are written, so one with a value of its own matches no name.
func enumMembers(t *testing.T, file, enum string) []string {
	t.Helper()
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(string(source), "const enum "+enum+" {")
	body, _, _ = strings.Cut(regexp.MustCompile(`//.*|/\*(?s:.*?)\*/`).ReplaceAllString(body, ""), "}")
	return strings.Fields(strings.ReplaceAll(body, ",", " "))
}

func TestGoAndTypeScriptNumberTheirConstantsAlike(t *testing.T) {
	for _, c := range []struct{ dir, first, prefix, suffix, file, enum string }{
		{"../internal/patch", "opReset", "op", "", "loader/dom/batch.ts", "Op"},
		{"../internal/patch", "Data", "", "", "loader/dom/batch.ts", "Part"},
		{"../internal/patch", "NullValue", "", "Value", "loader/dom/batch.ts", "Kind"},
		{"../internal/seam", "End", "", "", "loader/rows.ts", "Kind"},
	} {
		inGo, inTypeScript := goConstants(t, c.dir, c.first), enumMembers(t, c.file, c.enum)
		for i, member := range inTypeScript {
			inTypeScript[i] = c.prefix + member + c.suffix
		}
		if len(inGo) == 0 || !slices.Equal(inGo, inTypeScript) {
			t.Errorf("%s has %v,\nbut %s in %s has %v", c.dir, inGo, c.enum, c.file, inTypeScript)
		}
	}
}
