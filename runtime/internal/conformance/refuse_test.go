package conformance

import (
	"strconv"
	"strings"
	"testing"

	"github.com/rowan-ui/rowan/runtime/internal/model/value"
	"github.com/rowan-ui/rowan/runtime/internal/testkit/oracle"
)

const bank = `
relation account(id: int) => (balance: int, note: string?)
relation log(name: string, why: string)
refuse "Account {id} would be {-b} short" { account(id, balance: b), b < 0 }

event pay(id: int, amount: string)
on pay(id, amount) { update account(id, balance: account(id).balance - int(amount)) }
on pay(_, amount), int(amount) == none { refuse "{amount} is no amount" }
`

const logsRefusals = "on refused(name, why) { insert log(name, why) }\n"

func account(id, balance int) oracle.Row { return append(row(id, balance), value.None(0)) }

func (f fixture) expectRefusal(why string, changes ...oracle.Change) {
	f.t.Helper()
	if err := f.apply(false, changes...); err == nil || !strings.HasSuffix(err.Error(), "refused: "+why) {
		f.t.Fatalf("the error is %v, want a refusal: %s", err, why)
	}
}

func TestARefusalTakesTheTransactionBackAndRaisesRefused(t *testing.T) {
	f := open(t, bank+logsRefusals)
	f.do(insert("account", account(1, 10)))
	f.expectRefusal("ten is no amount", emit("pay", 1, "3"), emit("pay", 1, "ten"))
	f.expectRefusal("Account 1 would be 2 short", emit("pay", 1, "12"))
	f.expectRefusal("Account 2 would be 1 short", insert("account", account(3, -5), account(2, -1)))
	f.expectRows("account", account(1, 10))
	f.expectRows("log",
		row("account", "Account 2 would be 1 short"), row("pay", "Account 1 would be 2 short"), row("pay", "ten is no amount"))
}

func TestAConstraintHoldsOnlyAtTheCommit(t *testing.T) {
	f := open(t, bank)
	f.do(insert("account", account(1, 10)), emit("pay", 1, "15"), emit("pay", 1, "-6"))
	f.expectRows("account", account(1, 1))
}

func TestRowsThatAlreadyBreakAConstraintHideNoOthers(t *testing.T) {
	f := open(t, `
relation task(id: int) => (title: string, done: bool)
fact task(1) => ("", false)
refuse "A task needs a title" { task(_, title: "") }`)
	f.do(insert("task", row(1, "", true), row(2, "b", false)))
	f.expectRefusal("A task needs a title", insert("task", row(2, "", false)))
	f.do(insert("task", row(1, "a", true)))
	f.expectRefusal("A task needs a title", insert("task", row(1, "", true)))
}

func TestARefusedEditIsUndoneInItsFieldAndReportedOnlyIfUnhandled(t *testing.T) {
	const page = `
state name: string = "Ada"
state problem: string
refuse "Too long" { len(name()) > 5 }
component Main() { <input bind:value={name()}/>{problem()} }
`
	f := open(t, page+`on refused(what, why) { set problem = "{what}: {why}" }`)
	field := elements(f.host.document.Root())[0]
	f.host.document.Fill(field, "Adelheid")
	f.expectText("name: Too long")
	if problems := f.takeProblems(); len(problems) > 0 || field.Value() != "Ada" {
		t.Errorf("the field holds %q, and the problems are %q", field.Value(), problems)
	}

	f = open(t, page)
	f.host.document.Fill(elements(f.host.document.Root())[0], "Adelheid")
	f.expectProblem("main.rowan:4:", "refused: Too long")
}

func TestRefusingRefusedEnds(t *testing.T) {
	f := open(t, bank+`on refused(_, why) { refuse "again: {why}" }`)
	f.expectRefusal("x is no amount", emit("pay", 1, "x"))
	f.expectProblem("refused: again: x is no amount")
}

func TestAConstraintCostsTheChange(t *testing.T) {
	cost := func(n int) int {
		f := open(t, `
relation user(id: int) => string
refuse "{e} is taken" { user(a) => e, user(b) => e, a < b }
refuse "Too many" { count { user(_) } > 1000000 }`)
		f.do(insert("user", rowsOf(n, func(i int) oracle.Row { return row(i, strconv.Itoa(i)) })...))
		f.do(insert("user", row(-1, "first")))
		before := f.Work().Rows
		f.do(insert("user", row(-2, "second")))
		f.expectRefusal("7 is taken", insert("user", row(-3, "7")))
		return f.Work().Rows - before
	}
	if small, large := cost(10), cost(10_000); large != small {
		t.Errorf("two inserts touch %d rows among 10, and %d among 10,000", small, large)
	}
}

func TestAQuestionMarkKeepsTheRowsThatLackAColumn(t *testing.T) {
	f := open(t, bank+`
view notes(id) => n { account(id, note: n?) }
component Main() { @query account(id, note: n?) order by n {{id}{n ?? "-"}} {count { account(_, note: n?), n == none }} }`)
	f.do(insert("account", account(1, 0), row(2, 0, "b"), row(3, 0, "a")))
	f.expectText("3a2b1- 1")
	f.do(insert("account", row(1, 0, "a"), account(2, 0), account(3, 0)))
	f.expectText("1a2-3- 2")
	if rows := f.rows("notes"); len(rows) != 3 {
		t.Errorf("notes has %v", rows)
	}
}
