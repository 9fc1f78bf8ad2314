package app_test

import "testing"

func TestFirstRowsAndStart(t *testing.T) {
	f := started(t, `relation colour(name: string)
fact colour("red")
fact colour("blue")
state colours: int = count { colour(_) }
state greeting: string
on start() { set greeting = "{colours()} colours" }
component Main() { {greeting()} }`)
	f.wantText("2 colours")
}

func TestAFailedStartLeavesTheFirstRows(t *testing.T) {
	f := started(t, "state n: int = 1\non start() { set n = 2; set n = 3 }\ncomponent Main() { {n()} }")
	f.wantReport("main.rowan:2:")
	f.wantText("1")
}

func TestLocationAndParams(t *testing.T) {
	f := started(t, `component Main() {
  <button on:click={navigate("/a%20b?q=caf%C3%A9+au+lait&q=again&odd=100%&flag#top")}></button>
  {location().path}|{location().hash}|{param("q")}|{param("odd")}|{param("flag") == ""}
}`)
	f.wantText("/||||false")
	f.click("button")
	f.wantText("/a%20b|#top|café au lait|100%|true")
	f.Navigate("/other")
	f.wantText("/other||||false")
}

func TestVisitFollowsThePathAndTheQuery(t *testing.T) {
	f := started(t, `state log: string = ""
on start() { set log = "start" }
on visit() { set log = "{log()} {location().path}{param("q")}" }
component Main() { {log()} }`)
	for _, url := range []string{"/a", "/a#part", "/a?q=1", "/a?q=1", "/"} {
		f.Navigate(url)
	}
	f.wantText("start / /a /a1 /")
}

func TestBuiltinsThatNoRuleReadsCanBeReadFromOutside(t *testing.T) {
	f := started(t, "undoable relation n(n: int)\nstate param: int = 7")
	changes, _ := f.watch("can_undo")
	f.insert("n", row{1})
	f.Navigate("/a#b")
	f.want("changes", len(*changes), "2")
	f.wantRows("can_undo", "[[true]]")
	f.wantRows("location", "[[/a #b]]")
	f.wantRows("param", "[[7]]")
	f.wantError(f.App.Insert("m", nil), "the app has n, param")
}

func TestSessions(t *testing.T) {
	f := started(t, "component Main() { {sessions(session()) ? count { sessions(_) } : 0} }")
	f.wantText("1")
}

func TestAClockTicksOnlyWhileItIsRead(t *testing.T) {
	f := started(t, `state shown: bool = true
component Main() { @if shown() { {format_time(clock(1000), "05")} } }`)
	f.clock.Advance(999)
	f.wantText("00")
	f.clock.Advance(2001)
	f.wantText("03")

	f.insert("shown", row{false})
	before := f.App.Work().Transactions
	f.clock.Advance(5000)
	f.want("transactions while hidden", f.App.Work().Transactions-before, "0")
	f.insert("shown", row{true})
	f.wantText("08")
}
