// Making elements, and showing errors. A string only ever becomes text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const option = (value, text = value) => element("option", { value }, text);

const CENTS = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
export const amount = (number) => number.toLocaleString("en", CENTS).replace(/\.00$/, "");

export function showError(text) {
  byId("error-text").textContent = text;
  byId("error").hidden = !text;
}

/** A handler whose failure is shown to the user. */
export function handler(action) {
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    showError("");
    try {
      await action(event);
    } catch (error) {
      showError(error.message);
    }
  };
}
