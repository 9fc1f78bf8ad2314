import type { Page } from "@playwright/test";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { request as forward } from "node:http";
import path from "node:path";
import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import type { Intercept } from "../harness/host.ts";
import { example, expect, expectAccessible, repo, test as plain } from "../harness/index.ts";

/** The example's real service, behind the app's origin. */
interface Service {
  intercept: Intercept;
  /** Each request so far, such as "GET /api/sales". */
  requests: string[];
  /** Lets the next request that matches reach the service, and holds back its reply until the result is called. */
  hold(pattern: RegExp): () => void;
}

const test = plain.extend<{ service: Service }>({
  service: async ({ applier }, use) => {
    const binary = path.join(process.env.ROWAN_SCRATCH!, `orders-service-${applier}-${process.pid}.exe`);
    await promisify(execFile)("go", ["build", "-o", binary, "./site/examples/orders/service"], { cwd: repo });
    const child = spawn(binary, ["-addr", "127.0.0.1:0"], { stdio: ["ignore", "pipe", "inherit"] });
    const [line] = (await once(createInterface(child.stdout), "line")) as [string];
    const origin = new URL(line.slice(line.indexOf("http://"))).origin;
    const requests: string[] = [];
    const holds = new Map<RegExp, Promise<void>>();

    const intercept: Intercept = (request, response) => {
      if (!request.url?.startsWith("/api/")) return false;
      const summary = `${request.method} ${request.url}`;
      const [pattern, released] = [...holds].find(([wanted]) => wanted.test(summary)) ?? [];
      if (pattern) holds.delete(pattern);
      const outgoing = forward(origin + request.url, { method: request.method, headers: request.headers }, async (reply) => {
        const body = await buffer(reply);
        requests.push(summary);
        await released;
        response.writeHead(reply.statusCode!, { "Content-Type": "application/json" }).end(body);
      });
      request.pipe(outgoing.on("error", () => response.destroy()));
      return true;
    };
    const hold = (pattern: RegExp) => {
      let release: () => void;
      holds.set(pattern, new Promise((resolve) => (release = resolve)));
      return () => release();
    };
    await use({ intercept, requests, hold });
    child.kill();
  },
});

const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
const rows = (page: Page) => page.locator("tbody tr");

async function signIn(page: Page, password = "rowan"): Promise<void> {
  await page.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
}

test("the list keeps its search, order and selection in the address @once", async ({ page, open, service }) => {
  await open(example("orders"), { intercept: service.intercept });
  await signIn(page, "wrong");
  await expect(page.getByLabel("Password")).toHaveAccessibleDescription("This is not the password.");
  await signIn(page);
  await button(page, "Show more").click();
  await expect(rows(page)).toHaveCount(40);
  await expectAccessible(page);

  await page.getByRole("searchbox").pressSequentially("café m");
  await button(page, "Total").click();
  await expect(page.locator("section")).toHaveAttribute("aria-busy", "false");
  await rows(page).nth(0).getByRole("checkbox").check();
  await rows(page).nth(2).getByRole("checkbox").check();
  const shown = await rows(page).allTextContents();
  expect(shown.filter((text) => !text.includes("Café Morgenrot"))).toEqual([]);
  await expect(page).toHaveURL(/\/some\/where\/\?q=caf%C3%A9%20m&sort=total&desc=true&selected=[\w-]{36},[\w-]{36}$/);
  await page.reload();
  await expect(rows(page)).toHaveText(shown);
  await expect(page.locator("tbody :checked")).toHaveCount(2);

  // The service makes this list before the two changes, and its reply comes after theirs.
  const release = service.hold(/^GET .*sort=total&desc=false/);
  await button(page, "Total").click();
  await expect.poll(() => service.requests.at(-1)).toContain("desc=false");
  await button(page, "Mark 2 as").click();
  await page.getByRole("menuitem", { name: "Cancelled" }).click();
  const ticked = page.locator("tbody tr:has(:checked)");
  await expect(ticked.locator(".status")).toHaveText(["Cancelled", "Cancelled"]);
  await expect(page.locator("tr[aria-busy=true]")).toHaveCount(0);
  release();
  await expect(page.locator("section")).toHaveAttribute("aria-busy", "false");
  await expect(ticked.locator(".status")).toHaveText(["Cancelled", "Cancelled"]);
  expect(service.requests.filter((line) => line.startsWith("PATCH"))).toHaveLength(2);
});

test("an order is made, edited and deleted, and the app speaks German @once", async ({ page, open, service }) => {
  await open(example("orders"), { intercept: service.intercept });
  await signIn(page);
  await button(page, "New order").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill('Tea & "cake"');
  await page.keyboard.press("Enter");
  await expect(dialog.getByRole("combobox", { name: "Customer" })).toHaveAccessibleDescription("This is required.");
  for (const [name, text] of [["Customer", "Little Kettle"], ["Product", "Matcha"]]) {
    await dialog.getByRole("combobox", { name }).fill(text!);
    await page.getByRole("option", { name: text }).click();
  }
  const release = service.hold(/^POST \/api\/orders/);
  await dialog.getByLabel("Quantity").fill("2");
  await page.keyboard.press("Enter");
  await expect(button(page, "Save")).toHaveAttribute("aria-disabled", "true");
  await page.keyboard.press("Enter");
  release();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText('Tea & "cake" 1138');
  expect(service.requests.filter((line) => line === "POST /api/orders")).toHaveLength(2);

  await button(page, "Add a product").click();
  await page.getByRole("menuitem", { name: "Assam" }).click();
  await page.getByLabel("Gift").check();
  await page.getByLabel("Note").fill("Ring twice.\nThen wait.");
  await page.context().setOffline(true);
  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toHaveText("The service did not answer.");
  await page.context().setOffline(false);
  await button(page, "Save").click();
  await expect(page.getByText("Saved.")).toBeVisible();

  await page.reload();
  await expect(page.getByLabel("Note")).toHaveValue("Ring twice.\nThen wait.");
  await expect(page.getByLabel("Gift")).toBeChecked();
  await page.getByLabel("Name").fill("Never mind");
  await button(page, "Remove: Assam").click();
  await button(page, "Cancel").click();
  await expect(page.getByLabel("Name")).toHaveValue('Tea & "cake"');
  await expect(page.locator(".order footer strong")).toHaveText("€134.50");
  await expectAccessible(page);

  await page.getByLabel("Language").selectOption("de");
  await expect(page.locator(".order footer strong")).toHaveText("134,50 €");
  await page.getByLabel("Menge: Assam").fill("0");
  await button(page, "Speichern").click();
  await expect(page.getByText("Eine Menge liegt zwischen 1 und 99.")).toBeVisible();
  await button(page, "Löschen").click();
  await dialog.getByRole("button", { name: "Löschen" }).click();
  await expect(page.getByText("20 von 137")).toBeVisible();

  await page.getByRole("link", { name: "Übersicht" }).click();
  await expect(page.locator("dd").first()).toHaveText(/^\d\d\.\d{3},\d\d\s€$/);
  await expectAccessible(page);
  await button(page, "Abmelden").click();
  await expect(page.getByLabel("Passwort")).toBeVisible();
});
