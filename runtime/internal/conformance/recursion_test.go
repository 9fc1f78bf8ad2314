package conformance

import "testing"

func TestARecursiveComponentPassesItsOwnStateDown(t *testing.T) {
	f := open(t, `
state top: int = 0
component Level(depth: int, above: state int) {
  state own: int = 10 * depth
  <button on:click={set above = above() + 1}>{above()}</button>
  @if own() > 30 {} @else { <Level depth={depth + 1} above={own}/> }
}
component Main() { <Level depth={1} above={top}/> }`)
	click := func(i int) { f.host.document.Click(elements(f.host.document.Root())[i]) }
	f.expectText("0102030")
	click(2)
	click(1)
	f.expectText("0112130")
	click(3) // This hides the level that was clicked.
	f.expectText("01121")
}
