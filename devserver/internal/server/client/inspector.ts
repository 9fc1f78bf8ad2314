// The inspector's place in the page: a small toggle, and when that is pressed, a frame at the foot of the window. All of
// it is in a closed shadow root outside the body, where neither the app's styles nor its tests reach.

import { doc } from "../../../../jsbridge/loader/dom/native.ts";
import { unlessBlocked } from "../../../../jsbridge/loader/problems.ts";
import { element, sheetOf } from "./elements.ts";
import { Inspection } from "./inspection.ts";
import styles from "./inspector.css";
import { liftOverlay } from "./overlay.ts";

/** Where the tab notes the height of an open inspector, so that it comes back after a reload. */
const HEIGHT_KEY = "rowan:inspector";
const HEIGHT = { first: 340, least: 120, leftForPage: 60 };
/** An app's listener on the document must not take these for clicks outside its menu. */
const OWN_EVENTS = ["click", "pointerdown", "pointerup", "pointermove", "mousedown", "mouseup", "mousemove"];

class Dock {
  private readonly version: () => string;
  private readonly host = doc.createElement("rowan-inspector");
  private readonly root = this.host.attachShadow({ mode: "closed" });
  private readonly toggle = element("button", "toggle", "R");
  private inspection: Inspection | undefined;

  constructor(version: () => string) {
    this.version = version;
    this.root.adoptedStyleSheets = [sheetOf(styles)];
    this.root.append(this.toggle);
    doc.documentElement.append(this.host);

    Object.assign(this.toggle, { title: "Inspect this app (Alt+Shift+D)", ariaLabel: "Inspect this app", tabIndex: -1 });
    this.toggle.addEventListener("click", () => this.open(HEIGHT.first));
    for (const type of OWN_EVENTS) this.host.addEventListener(type, (event) => event.stopPropagation());
    // The app's field keeps the focus.
    this.host.addEventListener("mousedown", (event) => event.preventDefault());
    addEventListener("keydown", this.keyDown, true);
  }

  open(height: number): void {
    const inspection = (this.inspection = new Inspection(this.version, this.close, this.keyDown));
    inspection.layer.append(inspection.pause, inspection.picker.layer, element("div", "dock", this.grip(), inspection.frame));
    this.root.append(inspection.layer);
    inspection.show();
    this.host.toggleAttribute("open", true);
    this.resize(height);
  }

  private readonly close = () => {
    this.inspection?.end();
    this.inspection = undefined;
    this.host.toggleAttribute("open", false);
    liftOverlay(0);
    unlessBlocked(() => sessionStorage.removeItem(HEIGHT_KEY));
  };

  private readonly keyDown = (event: KeyboardEvent) => {
    if (event.code === "KeyD" && event.altKey && event.shiftKey && !event.ctrlKey && !event.metaKey) {
      if (this.inspection) this.close();
      else this.open(HEIGHT.first);
    } else if (event.key === "Escape" && this.inspection?.picker.picking) {
      this.inspection.pick(false);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  };

  private resize(wanted: number): void {
    const height = Math.max(HEIGHT.least, Math.min(wanted, innerHeight - HEIGHT.leftForPage));
    this.host.style.setProperty("--height", `${height}px`);
    liftOverlay(height);
    unlessBlocked(() => sessionStorage.setItem(HEIGHT_KEY, String(height)));
  }

  private grip(): HTMLElement {
    const grip = element("div", "grip");
    grip.addEventListener("pointerdown", (event) => grip.setPointerCapture(event.pointerId));
    grip.addEventListener("pointermove", (event) => {
      if (grip.hasPointerCapture(event.pointerId)) this.resize(innerHeight - event.clientY);
    });
    return grip;
  }
}

/** Adds the toggle to a page whose app is running. `version` changes when the app's source does. */
export function installInspector(version: () => string): void {
  const dock = new Dock(version);
  const height = Number(unlessBlocked(() => sessionStorage.getItem(HEIGHT_KEY)));
  if (height > 0) dock.open(height);
}
