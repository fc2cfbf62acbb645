// The one passing message: what an action did, or why it failed.

import { byId, element, paragraph } from "./dom.js";

const SHOWN_SECONDS = 12;
let timer;

function show(text, role, ...buttons) {
  const dismiss = element("button", { className: "quiet", onclick: hideToast }, "Close");
  clearTimeout(timer);
  byId("toast").replaceChildren(paragraph(text), ...buttons, dismiss);
  Object.assign(byId("toast"), { role, hidden: false });
}

export function hideToast() {
  byId("toast").hidden = true;
}

export function tell(text, undo) {
  const buttons = undo
    ? [element("button", { className: "small", onclick: handler(undo) }, "Undo")]
    : [];
  show(text, "status", ...buttons);
  timer = setTimeout(hideToast, SHOWN_SECONDS * 1000);
}

/** A handler whose failure stays on show until it is closed. */
export function handler(action) {
  return async (event) => {
    hideToast();
    try {
      await action(event);
    } catch (error) {
      show(error.message, "alert");
    }
  };
}
