// Scroll position and keyboard focus, while rows and whole lists come and go.

import { expect, test } from "../harness/index.ts";

const APP = `
import ui "rowan/components"

relation row(id: int)
state scroll: float = 0
state hidden: bool = false
event fill()
event empty()
on start() { fill() }
on fill(), i in range(0, 2000) { insert row(i) }
on empty() { delete row(_) }

component Main() {
  @route "/" {
    <div hidden={hidden()}>
      <ui.VirtualList label="Rows" total={count { row(_) }} row_height={30} scroll={scroll()} let:first let:rows>
        @query row(id) limit rows offset first { <div style="height: 30px"><a id="row{id}" href="/detail">Row {id}</a></div> }
      </ui.VirtualList>
    </div>
  } @else { <p>Detail</p> }
}`;

test("a list is where it was after Back, after being hidden, and after its rows have gone and come", async ({ page, open }) => {
  await open(APP);
  const list = page.getByRole("group", { includeHidden: true });
  const expectPosition = async () => {
    await expect(list).toHaveJSProperty("scrollTop", 3000);
    await expect(page.locator("#row101")).toBeInViewport();
  };
  const frames = () => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await list.evaluate((element) => (element.scrollTop = 3000));
  await page.click("#row101");
  await page.goBack();
  await expectPosition();

  await page.evaluate(() => rowan.emit("empty"));
  await frames();
  await page.evaluate(() => rowan.emit("fill"));
  await expectPosition();

  await page.click("#row101");
  await page.evaluate(() => rowan.insert("hidden", [[true]]));
  await page.goBack();
  await frames();
  await page.evaluate(() => rowan.insert("hidden", [[false]]));
  await expectPosition();
});

test("the keyboard still scrolls a list whose focused row has gone @once", async ({ page, open }) => {
  await open(APP);
  const list = page.getByRole("group");
  await page.focus("#row0");
  await page.keyboard.press("PageDown");
  await expect(list).toBeFocused();
  await page.keyboard.press("End");
  await expect(page.locator("#row1999")).toBeInViewport();
});
