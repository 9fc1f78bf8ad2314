package components_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rowan-ui/rowan/devserver/rowantest"
	"github.com/rowan-ui/rowan/runtime"
)

func TestAttributesArePassedOn(t *testing.T) {
	const source = `
		state busy: bool = false
		component Box[K](key: K, size: int = 1, marked: relation(K) = none) {
			<input class="box" type="text" @attributes name="{key} {size} {count { marked(_) }}"/>
		}
		component Wrapper() { <Box key="w" class="wrapper" @attributes/> }
		component Main() {
			<Box id="bare" key={1}/>
			<Wrapper id="full" class="own" class:busy={busy()} type="url" size={2} required disabled={busy()} title={busy() ? "Wait" : none}/>
			<button on:click={set busy = true}>Go</button>
		}`
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "app.rowan"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	page := rowantest.Open(t, folder, runtime.New())
	expect := func(selector string) {
		t.Helper()
		if page.Count(selector) != 1 {
			t.Errorf("there is no %s in %s", selector, page.HTML())
		}
	}
	expect(`#bare[class="box"][type="text"][name="1 1 0"]`)
	expect(`#full[class="box wrapper own"][type="url"][name="w 2 0"][required]`)
	if page.Count("[disabled]")+page.Count("[title]")+page.Count("[size]") > 0 {
		t.Errorf("false, an absent value or a parameter became an attribute: %s", page.HTML())
	}
	page.Click("button")
	expect(`#full.busy.own[disabled][title="Wait"]`)
}
