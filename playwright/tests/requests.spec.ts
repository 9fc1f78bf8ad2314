import { text } from "node:stream/consumers";
import { expect, test } from "../harness/index.ts";

const APP = `
stored state token: string = "secret"
state outcome: string
header "Authorization" = "Bearer {token()}" for "/api/"
event done()
on done() { set outcome = "{reply_status()} {reply_header("Location")}" }

component Main() {
  <a href="/api/export?all">Export</a> <a href="/apiary">Bees</a>
  <button on:click={send POST "/local" (a: 1) then done()}>Local</button>
  <button on:click={send POST "/api/slow" timeout 50 else done()}>Slow</button>
  <button on:click={when n in range(0, 60) { send PUT "/api/many/{n}" (text: repeat("é", 1000)) }}>Many</button>
  <button on:click={send POST "/api/last" (word: "bye"); navigate("/api/away")}>Leave</button>
  <output>{outcome()}</output> <p>{count { sending(_) }}</p>
}`;

test("requests leave the base only where declared, time out, and outlast the page @once", async ({ page, open }) => {
  const seen: string[] = [];
  await open(
    { "app.rowan": APP, "rowan.json": `{"outside_base": ["/api"]}` },
    {
      base: "/shop/",
      intercept: async (request, response) => {
        if (request.url === "/api/away") response.writeHead(200, { "Content-Type": "text/html" }).end("<h1>Away</h1>");
        if (request.method === "GET") return response.headersSent;
        seen.push(`${request.url} ${request.headers.authorization} ${await text(request)}`);
        if (request.url !== "/api/slow") response.writeHead(201, { Location: "/made" }).end();
        return true;
      },
    },
  );
  await expect(page.getByRole("link", { name: "Export" })).toHaveAttribute("href", "/api/export?all");
  await expect(page.getByRole("link", { name: "Bees" })).toHaveAttribute("href", "/shop/apiary");

  await page.getByRole("button", { name: "Local" }).click();
  await expect(page.locator("output")).toHaveText("201 /made");
  expect(seen).toEqual([`/shop/local undefined {"a":1}`]);
  await page.getByRole("button", { name: "Slow" }).click();
  await expect(page.locator("output")).toHaveText("0");

  // Together these are more than a browser lets outlast a page.
  await page.getByRole("button", { name: "Many" }).click();
  await expect(page.locator("p")).toHaveText("0");
  expect(seen.filter((line) => line.startsWith("/api/many/"))).toHaveLength(60);

  await page.getByRole("button", { name: "Leave" }).click();
  await expect(page.getByRole("heading")).toHaveText("Away");
  await expect.poll(() => seen.at(-1)).toBe(`/api/last Bearer secret {"word":"bye"}`);
});
