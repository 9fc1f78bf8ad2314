// What a click on a form's button means is settled when it is clicked, and not by what its handlers then make of the button.

import { native } from "./native.ts";

type Button = HTMLButtonElement | HTMLInputElement;

function actsOnForm(button: Button): boolean {
  return button.form !== null && /^(submit|image|reset)$/.test(button.type) && !button.matches(":disabled");
}

/** Submits with a stand-in for the button, so that its name, value and form… attributes still count. */
function submit(form: HTMLFormElement, standIn: Button): void {
  standIn.removeAttribute("form");
  standIn.hidden = true;
  native(form).append(standIn);
  try {
    native(form).requestSubmit(standIn);
  } finally {
    standIn.remove();
  }
}

/** Runs a click's handlers. If they remove, disable or change its button, it does the button's job in the browser's stead. */
export function handleClick(click: Event, runHandlers: () => void): void {
  const button = click.target instanceof Element ? native(click.target).closest<Button>("button, input") : null;
  const form = button?.form;
  if (!button || !form) return runHandlers();
  const acted = actsOnForm(button);
  const before = button.cloneNode() as Button;
  runHandlers();
  const acts = button.isConnected && actsOnForm(button);
  if (click.defaultPrevented || (acts === acted && (!acts || button.type === before.type))) return;
  click.preventDefault();
  if (!acted || !native(form).isConnected) return;
  if (before.type === "reset") native(form).reset();
  else submit(form, before);
}

/** As in package patch. */
export const FORM_SUBMIT = "formsubmit";

/** Tells each control of a form that it has been submitted. */
export function announceSubmit(form: EventTarget | null): void {
  if (!(form instanceof HTMLFormElement)) return;
  for (const control of Array.from(native(form).elements)) control.dispatchEvent(new Event(FORM_SUBMIT, { bubbles: true }));
}
