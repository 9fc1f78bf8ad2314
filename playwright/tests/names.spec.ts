// A field's name hides the member of that name on its form, and an image's hides the document's. Here every member is hidden.

import { expect, ready, test } from "../harness/index.ts";

const app = (formMembers: string[], documentMembers: string[]) => `
state wide: bool = false
state shown: bool = true
state text: string = "a"
state sent: int = 0
relation row(id: int) => int
fact row(1) => 1
fact row(2) => 2

component Fields() { ${formMembers.map((name) => `<input type="hidden" name="${name}"/>`).join("")} }

component Main() {
  <head><title>{location().path}</title></head>
  <div hidden>${documentMembers.map((name) => `<img name="${name}" alt=""/>`).join("")}</div>
  <a id="go" href="/next#row1">Next</a>
  @query row(id) => rank order by rank {
    <form id="row{id}" title={text()} class:wide={wide()} style:width={wide() ? "300px" : "200px"} prop:lang={text()} tabindex="-1"
      use:reveal={wide()} on:click={set sent = sent() + (event.width > 0 ? 0 : 100)}
      on:submit.prevent={set sent = sent() + 1; set wide = true; set row(id) = rank + 2} on:reset={delete row(id)}>
      <Fields/>
      {text()}
      <input id="text{id}" bind:value={text()} use:invalid={text() == "" ? "Empty" : none}/>
      @if !wide() { <button id="widen{id}" on:click={set wide = true}>Widen</button> }
      <button id="remove{id}" type="reset">Remove</button>
    </form>
    <{"form"} title={text()}><Fields/></>
  }
  <output>{sent()} {location().path}</output>
}`;

test("names in the markup hide nothing from the bridge", async ({ page, serve }) => {
  const [formMembers, documentMembers] = await page.evaluate(() =>
    [HTMLFormElement.prototype, Document.prototype].map((prototype) => {
      const names: string[] = [];
      for (const name in prototype) if (!/^(on|[A-Z])/.test(name)) names.push(name);
      return names;
    }),
  );
  const site = await serve(app([...formMembers!, "$rowan", "$text", "value", "scroll_top"], documentMembers!));
  await page.goto(site.url());
  await ready(page);

  // Playwright's own scripts trust these names, so the steps are taken from within the page.
  const seen = await page.evaluate(() => {
    const all = (selector: string) => Array.from(Document.prototype.querySelectorAll.call(document, selector)) as HTMLInputElement[];
    const attributes = (name: string) => all("form[id]").map((form) => Element.prototype.getAttribute.call(form, name));
    const text = all("#text1")[0]!;
    text.focus();
    text.value = "b";
    text.dispatchEvent(new Event("input", { bubbles: true }));
    all("#widen1")[0]!.click();
    const widened = ["id", "title", "class", "style", "lang"].map(attributes);
    text.blur();
    all("#go")[0]!.click();
    const focused = all("#row1:focus").length;
    all("#remove2")[0]!.click();
    return { widened, focused, left: attributes("id"), forms: all("form").length, said: all("output, title").map((e) => e.textContent) };
  });
  expect(seen).toEqual({
    widened: [["row2", "row1"], ["b", "b"], ["wide", "wide"], ["width: 300px;", "width: 300px;"], ["b", "b"]],
    focused: 1,
    left: ["row1"],
    forms: 2,
    said: ["/next", "1 /next"],
  });
});
