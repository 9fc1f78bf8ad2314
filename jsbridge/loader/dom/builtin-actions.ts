// The actions that every app has: what the DOM offers only as a method or an observer.

import { doc, native } from "./native.ts";
import { setInvalid } from "./validity.ts";

/** Makes an action of a function that shows one value. */
function showing<Target>(show: (element: Target, value: RowanValue | undefined) => void): RowanAction {
  return (element, first) => {
    show(element as Target, first);
    return { update: (value) => show(element as Target, value) };
  };
}

/** With no argument, a condition holds. */
const holds = (condition: RowanValue | undefined) => condition === undefined || condition === true;

const modal: RowanAction = (dialog, first) => {
  if (!(dialog instanceof HTMLDialogElement)) throw new Error(`use:modal is for a <dialog>, and this is a <${native(dialog).localName}>`);
  let opener: Element | null = null;
  const update = (open?: RowanValue) => {
    if (!holds(open)) return dialog.close();
    if (dialog.open) return;
    opener = doc.activeElement;
    dialog.showModal();
  };
  // The browser gives the focus back when a dialog is closed, but not when an open one is removed.
  const destroy = () => {
    if (!dialog.open) return;
    dialog.close();
    if (doc.activeElement === doc.body) native(opener as HTMLElement | null)?.focus();
  };
  update(first);
  return { update, destroy };
};

const focus = showing<HTMLElement>((element, condition) => {
  if (holds(condition)) native(element).focus();
});

const reveal = showing<Element>((element, condition) => {
  if (holds(condition)) native(element).scrollIntoView({ block: "nearest", inline: "nearest" });
});

const showInvalid = showing<HTMLInputElement>((control, message) => setInvalid(control, "app", String(message ?? "")));

const invalid: RowanAction = (control, message) => {
  // Preventing the event hides the browser's own message, and with it goes the move to the first control at fault.
  const focusIfFirst = (event: Event) => {
    const { form } = control as HTMLInputElement;
    const first = form && Array.from(native(form).elements).find((other) => other.matches(":invalid:not(fieldset)"));
    if (event.defaultPrevented && first === control) control.focus();
  };
  control.addEventListener("invalid", focusIfFirst);
  const destroy = () => {
    control.removeEventListener("invalid", focusIfFirst);
    setInvalid(control as HTMLInputElement, "app", "");
  };
  return { ...showInvalid(control, message), destroy };
};

/** setInterval takes anything longer as no time at all. */
const LONGEST_PERIOD_MS = 2 ** 31 - 1;

const timer: RowanAction = (element, first) => {
  let interval: ReturnType<typeof setInterval> | undefined;
  const destroy = () => clearInterval(interval);
  const update = (period?: RowanValue) => {
    destroy();
    if (typeof period !== "number" || period <= 0) return;
    interval = setInterval(() => native(element).dispatchEvent(new Event("tick")), Math.min(period, LONGEST_PERIOD_MS));
  };
  update(first);
  return { update, destroy };
};

const resize: RowanAction = (element) => {
  // A handler that changed a size from within the observer's callback would be reported as a loop.
  let frame = 0;
  const observer = new ResizeObserver(() => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => native(element).dispatchEvent(new Event("resize")));
  });
  observer.observe(element);
  return { destroy: () => observer.disconnect() };
};

/** The compiler adds the last to each element that has an on:resize. */
export const BUILT_IN_ACTIONS: Record<string, RowanAction> = { modal, focus, reveal, invalid, timer, "on:resize": resize };
