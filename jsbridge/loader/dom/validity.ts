// A control has one custom message, and two parties who may give it: the app's use:invalid, and a bind: that cannot convert.

import { doc } from "./native.ts";

type Control = Pick<HTMLInputElement, "setCustomValidity">;
type Cause = "app" | "binding";

const messages = new WeakMap<Control, Partial<Record<Cause, string>>>();

/** Keeps the control's form from being submitted while the message is not empty. */
export function setInvalid(control: Control, cause: Cause, message: string): void {
  const all = { ...messages.get(control), [cause]: message };
  messages.set(control, all);
  control.setCustomValidity(all.app || all.binding || "");
}

/** Gives what the browser says, in the visitor's language, of a field that is wrongly empty or has the wrong form. */
export function browserMessage(isEmpty: boolean): string {
  return Object.assign(doc.createElement("input"), { required: true, pattern: "a", value: isEmpty ? "" : "b" }).validationMessage;
}
