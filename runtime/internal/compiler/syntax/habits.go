package syntax

import "strings"

// codeHabits gives Rowan's spelling for the symbols and words of other languages, in lower case.
var codeHabits = map[string]string{
	"===":     "write ==",
	"!==":     "write !=",
	"<>":      "write != to compare; markup needs no fragment around it",
	"=":       "to compare, write ==",
	":=":      "write =",
	"->":      "write =>",
	"+=":      "write the whole sum: set n = n() + 1",
	"-=":      "write the whole difference: set n = n() - 1",
	"++":      "write the whole sum: set n = n() + 1",
	"&":       "write &&",
	"|":       "write ||",
	"'":       "strings take double quotes",
	"“":       `strings take straight quotes: "`,
	"[":       "there are no lists: keep the items in a relation, and read them with a query",
	"#":       "comments start with //",
	"...":     "there is no spread: name each value",
	"=>":      "there are no arrow functions: a handler holds its statements directly, as in on:click={add(x)}",
	"and":     "write && in an expression, or a comma between clauses",
	"or":      "write || in an expression, or give a view a second rule",
	"is":      "write == none or != none",
	"like":    "use contains(whole, part), starts_with or ends_with",
	"between": "write two comparisons: low <= x, x <= high",
	"where":   "there is no where: add the condition as another clause, after a comma",
	"having":  "there is no having: add the condition as another clause, after a comma",
	"select":  "there is no select: a query is a list of clauses, each a condition or of the form relation(key, column: variable)",
	"from":    "a query is a list of clauses, each a condition or of the form relation(key, column: variable)",
	"join":    "there is no join: use the same variable in two clauses",
	"group":   "there is no group by: an aggregate is grouped by the variables bound outside it, as in genre(g), n = count { track(_, genre: g) }",
	"order":   "write order by, in lower case, after the last clause",
	"sort":    "write order by",
	"limit":   "write limit in lower case, after the last clause",
	"desc":    "write desc in lower case, after a key of order by",
	"asc":     "leave asc out: it is the default",
	"as":      "bind a name with =, as in n = count { … }",
	"of":      "match the relation's columns: @query relation(key, column: variable) { … }",
	"values":  "write insert relation(key) => (values…)",
}

// declHabits does the same for the first word of a declaration.
var declHabits = map[string]string{
	"let":        "declare a state, as in state n: int = 0",
	"var":        "declare a state, as in state n: int = 0",
	"const":      "declare a func, as in func size() => 10, or a state",
	"function":   "write func name(n: int) => expression, or component Name() { … } for markup",
	"fn":         "write func name(n: int) => expression",
	"def":        "write func name(n: int) => expression",
	"constraint": `write refuse "why" { query }, with a query for the rows that must never be`,
	"export":     "leave export out: every declaration of a folder can be imported",
	"package":    "leave package out: a folder's files share one namespace",
	"create":     "declare a relation: relation name(key: int) => (column: string)",
	"table":      "declare a relation: relation name(key: int) => (column: string)",
	"type":       "for a few names, write enum Name { a, b }; for records, relation name(key: int) => (column: string)",
	"select":     "declare a view: view name(keys) => values { clauses }",
	"insert":     "a first row is a fact, as in fact text(1) => \"hello\"; statements go in a handler",
	"<":          "markup goes within a component: component Main() { … }",
	"@":          "markup goes within a component: component Main() { … }",
	"}":          "this } has no { before it",
	"#":          "comments start with //",
	"-":          "comments start with //",
}

// habit gives a hint when next, which is out of place, is how another language would say something.
func (p *parser) habit(next lexeme) string {
	if next.newLine {
		return ""
	}
	if strings.HasPrefix(p.text[next.Start:], "<!--") {
		return "in code, comments start with //"
	}
	if next.text == "[" && len(p.tokens) > 0 && p.tokens[len(p.tokens)-1].Class == FunctionClass && next.Start == p.pos {
		return "only a component can have type parameters"
	}
	if last := p.text[:p.pos]; next.text == "?" && strings.HasSuffix(last, ":") || (next.text == ":" || next.text == "=") && strings.HasSuffix(last, "?") {
		return "to keep the rows that lack a column, put the ? after its variable, as in column: v?; a variable bound with = is never absent"
	}
	if next.text == "<" && isLetter(byteAt(p.text, next.End)) {
		return "markup is not a value: write @if condition { … } or @query clauses { … } around it"
	}
	return codeHabits[strings.ToLower(next.text)]
}

// holeHabit gives a message and a hint when what follows the { of a hole in text is another language's.
func holeHabit(rest string) (message, hint string) {
	for _, h := range holeHabits {
		if strings.HasPrefix(rest, h.prefix) {
			return h.message, h.hint
		}
	}
	return "", ""
}

var holeHabits = []struct{ prefix, message, hint string }{
	{"#if", "Rowan has no {#if}", "write @if condition { … }"},
	{"#each", "Rowan has no {#each}", "write @query clauses { … }"},
	{"#key", "Rowan has no {#key}", "end a @query with reset on x"},
	{"#", "Rowan has no {#…} blocks", "write @if condition { … } or @query clauses { … }"},
	{"%", "Rowan has no {% … %} blocks", "write @if condition { … } or @query clauses { … }"},
	{":else", "Rowan has no {:else}", "write } @else { … }"},
	{"/*", "Rowan has no {/* */} comments", "in markup, write <!-- … -->"},
	{"/if", "Rowan has no {/if}", "an @if ends with }"},
	{"/each", "Rowan has no {/each}", "a @query ends with }"},
	{"@html", "Rowan has no {@html}", "data is always text; a use: action can build other content"},
	{"@render", "Rowan has no {@render}", "write @children"},
	{"{", "a hole has one pair of braces", "write {name}; a brace in text is \\{"},
}

// directiveHabits gives the directive that another language's is likely meant for.
var directiveHabits = map[string]string{
	"for": "@query clauses { … }", "each": "@query clauses { … }", "foreach": "@query clauses { … }",
	"elif": "@else @if", "elseif": "@else @if", "unless": "@if not …", "switch": "@if … @else @if …",
}
