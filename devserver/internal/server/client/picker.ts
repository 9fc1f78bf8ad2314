// Picking an element. A sheet over the page takes the pointer meanwhile, so the app sees nothing of it.

import { doc, native } from "../../../../jsbridge/loader/dom/native.ts";
import { element } from "./elements.ts";

export class Picker {
  picked: Element | undefined;
  picking = false;
  private readonly box = element("div", "box");
  private readonly sheet = element("div", "sheet");
  readonly layer = element("div", "", this.sheet, this.box);

  private readonly toggled: (on: boolean) => void;
  private hovered: Element | undefined;
  private outlined = false;
  private drawing = false;

  constructor(toggled: (on: boolean) => void, done: () => void) {
    this.toggled = toggled;
    this.sheet.hidden = this.box.hidden = true;
    this.sheet.addEventListener("pointermove", (event) => (this.hovered = beneath(event)));
    this.sheet.addEventListener("click", (event) => {
      this.picked = beneath(event);
      this.setPicking(false);
      done();
    });
  }

  setPicking(on: boolean): void {
    this.picking = on;
    this.sheet.hidden = !on;
    this.hovered = undefined;
    this.toggled(on);
    this.follow();
  }

  /** Says whether the picked element is to be outlined. */
  outline(on: boolean): void {
    this.outlined = on;
    this.follow();
  }

  /** Keeps the box on its element, which anything may move, for as long as there is one to mark. */
  private follow(): void {
    if (this.drawing) return;
    const target = this.picking ? this.hovered : this.outlined ? this.picked : undefined;
    this.box.hidden = !native(target)?.isConnected;
    if (target) {
      const { left, top, width, height } = native(target).getBoundingClientRect();
      Object.assign(this.box.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    }
    if (!this.layer.isConnected || (this.box.hidden && !this.picking)) return;
    this.drawing = true;
    requestAnimationFrame(() => {
      this.drawing = false;
      this.follow();
    });
  }
}

function beneath({ clientX, clientY }: MouseEvent): Element | undefined {
  return doc.elementsFromPoint(clientX, clientY).find((found) => doc.body.contains(found));
}
