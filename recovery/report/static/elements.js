// Making elements. A string is always text, never HTML.

const ALPHABET = new Intl.Collator("en", { numeric: true });

const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");
const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const labelled = (...parts) => element("label", {}, ...parts);
const toolbar = (...controls) => element("div", { className: "toolbar" }, ...controls);
const checkbox = (checked, onchange) => element("input", { type: "checkbox", checked, onchange });
const button = (text, onclick, more) => element("button", { onclick, ...more }, text);
const symbolButton = (symbol, title, onclick) =>
  button(symbol, onclick, { title, ariaLabel: title });

function searchBox(placeholder, oninput) {
  return element("input", { type: "search", placeholder, ariaLabel: placeholder, oninput });
}

function menu(names, onchange) {
  return element("select", { onchange }, ...names.map((name) => new Option(name, name)));
}

function press(buttons, isPressed) {
  [...buttons].forEach((each, at) => (each.ariaPressed = String(isPressed(each, at))));
}

// A test of whether a text holds every word of a search.
function matcher(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

// A test of whether a text has a name on its own: 33 is not in 133 or in 12:33.
function nameMatcher(name) {
  const literal = name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const pattern = new RegExp(`(?<![\\w:])${literal}(?!\\w|:\\d)`, "i");
  return (text) => pattern.test(text);
}
