// Forms and dialogs. A refusal stands by the field that it is about.

import { element } from "./dom.js";
import { capitalised } from "./words.js";

export function field(label, properties = {}, className = "") {
  const input = element("input", { name: label, autocomplete: "off", ...properties });
  return element("label", { className: `field ${className}` }, label, input);
}

/** Puts a fault's text after `place`, and marks the input that it is about. */
export function markFault(place, text, input) {
  const fault = element("p", { className: "fault", role: "alert" }, capitalised(text));
  place.after(fault);
  input?.setAttribute("aria-invalid", "true");
  input?.focus();
  fault.scrollIntoView({ block: "nearest" });
  return fault;
}

export function clearFaults(form) {
  form.querySelectorAll(".fault").forEach((fault) => fault.remove());
  form.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
}

/** A fault goes under its field's row, so that no other field moves aside. */
function showFault(form, error) {
  const labels = [...form.querySelectorAll("label.field")];
  const label = labels.find((own) => own.firstChild.data.trim() === error.field);
  const last = form.querySelector(".actions")?.previousElementSibling ?? form.lastElementChild;
  if (!label) return markFault(last, error.message);
  const row = labels.filter((own) => own.offsetTop === label.offsetTop);
  return markFault(row.at(-1), error.message.slice(`${error.field}: `.length), label.control);
}

export function resetOnEscape({ currentTarget: form, key }) {
  if (key === "Escape") form.reset();
}

/** Makes a form call `action`, once at a time. */
export function onSubmit(form, action) {
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    clearFaults(form);
    form.ariaBusy = document.body.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      showFault(form, error);
    } finally {
      form.ariaBusy = document.body.ariaBusy = "false";
    }
  };
}

/**
 * Asks before an action, or for what it needs. The dialog stays open while `action` throws or
 * returns false. With no `verb` it only informs. The promise says whether it was done.
 */
export function ask({ title, body, verb, action }) {
  const dialog = element("dialog", { ariaLabel: title });
  const cancel = element(
    "button",
    { type: "button", onclick: () => dialog.close() },
    verb ? "Cancel" : "Close",
  );
  const confirm = verb && element("button", { className: "primary" }, verb);
  const actions = element("div", { className: "actions" }, cancel, confirm);
  const form = element("form", {}, element("h2", {}, title), ...body, actions);
  onSubmit(form, async () => (await action(form)) === false || dialog.close("done"));
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    };
  });
}
