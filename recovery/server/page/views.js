// What fills the main part of the desk: a message, a plan's report, or a comparison.

import { get, getText } from "./api.js";
import { byId, element } from "./dom.js";

let latest = 0;

/** A view that is slow to come never replaces a later one. */
async function show(coming) {
  const own = ++latest;
  byId("view").replaceChildren(element("p", {}, "Loading…"));
  const view = await Promise.resolve(coming).catch((error) => element("p", {}, error.message));
  if (own === latest) byId("view").replaceChildren(view);
}

export const showMessage = (text) => show(element("p", {}, text));

export function showReport({ run, alternative }) {
  return show(getText(`runs/${run}/report?alternative=${alternative}`).then(frame));
}

export function showComparison(a, b) {
  const query = `a=${a.run}&a_alternative=${a.alternative}&b=${b.run}&b_alternative=${b.alternative}`;
  return show(get(`comparison?${query}`).then(comparison));
}

function frame(report) {
  const made = element("iframe", { title: "The plan", src: "/page/frame.html" });
  made.sandbox = "allow-scripts allow-downloads";
  made.addEventListener("load", () => made.contentWindow.postMessage(report, "*"), { once: true });
  return made;
}

function comparison({ headline, tables }) {
  const basis = "Each plan is judged in the situation of its own run.";
  const top = [element("h2", {}, headline), element("p", { className: "hint" }, basis)];
  return element("article", {}, ...top, ...tables.flatMap(table));
}

function table({ title, columns, rows, numbers, caption }) {
  const cell = (tag) => (text, at) =>
    element(tag, { className: numbers.includes(at) ? "number" : "" }, text);
  const line = (tag) => (cells) => element("tr", {}, ...cells.map(cell(tag)));
  return [
    element("h3", {}, title),
    element("table", {}, line("th")(columns), ...rows.map(line("td"))),
    element("p", { className: "hint" }, caption),
  ];
}
