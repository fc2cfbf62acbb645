// Making elements. A string only ever becomes text.

export const byId = (id) => document.getElementById(id);

/** A child that is false, null or empty is left out. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export const option = (value, text = value) => element("option", { value }, text);
export const tag = (text, look = "") => element("span", { className: `tag ${look}` }, text);
export const paragraph = (text, className = "") => element("p", { className }, text);
export const items = (texts) => texts.map((text) => element("li", {}, text));

/** A small button in a row. A screen reader also says what it is `about`. */
export function rowButton(verb, about, onclick) {
  const properties = { type: "button", className: "quiet", ariaLabel: `${verb} ${about}`, onclick };
  return element("button", properties, verb);
}
