// What an import has assumed, and the table in which the line is corrected.

import { download, get } from "./api.js";
import { element, items, paragraph } from "./dom.js";
import { ask, markFault } from "./forms.js";
import { handler, tell } from "./toast.js";

const PLACE_COLUMNS = 2;
const CELL = /line (\d+)(?:, field "(\w+)")?: (.*)/s;
const HELP =
  "A feed does not say how the line is built, so these are guesses. Correct what you know.";

const heading = (column) => column.replaceAll("_", " ");
const placeOf = (cells) => cells.slice(0, PLACE_COLUMNS).filter(Boolean).join(" – ");

export async function showAssumptions(shift) {
  const { remarks, columns, rows } = await get(`${shift.path}/assumptions`);
  const inWords = (text) =>
    text.replace(/\w+_\w+/g, (word) => (columns.includes(word) ? `“${heading(word)}”` : word));
  const notes = element("ul", { className: "notes" }, ...items(remarks.map(inWords)));
  if (!columns.length) return ask({ title: "What the import assumed", body: [notes] });
  const lines = rows.map((cells) => line(cells, columns));
  const head = ["station or section", ...columns.slice(PLACE_COLUMNS)].map((own) =>
    element("th", {}, heading(own)),
  );
  const table = element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...head)),
    element("tbody", {}, ...lines),
  );
  const corrected = (cells, at) => [
    ...cells.slice(0, PLACE_COLUMNS),
    ...inputsOf(lines[at]).map(({ value }) => value),
  ];
  const isSaved = await ask({
    title: "The line's assumptions",
    body: [
      paragraph(HELP),
      notes,
      tools(shift, lines),
      element("div", { className: "assumed" }, table),
    ],
    verb: "Save",
    async action() {
      table.querySelectorAll(".faults").forEach((own) => own.remove());
      try {
        await shift.send("assumptions", { rows: rows.map(corrected) });
      } catch (error) {
        if (!CELL.test(error.message)) throw error;
        error.faults.toReversed().forEach((fault) => markCell(fault, lines));
        return false;
      }
      return true;
    },
  });
  if (isSaved) tell("The line is corrected. Plan again.");
}

const inputsOf = (row) => [...row.querySelectorAll("input")];

function line(cells, columns) {
  const cell = (value, at) => {
    const input = element("input", {
      value,
      name: columns[at],
      ariaLabel: `${placeOf(cells)}: ${heading(columns[at])}`,
    });
    input.addEventListener("input", () => input.classList.toggle("changed", input.value !== value));
    return element("td", {}, input);
  };
  return element(
    "tr",
    {},
    element("th", {}, placeOf(cells)),
    ...cells.map(cell).slice(PLACE_COLUMNS),
  );
}

function tools(shift, lines) {
  const search = element("input", {
    type: "search",
    placeholder: "Find a station",
    ariaLabel: "Find a station",
  });
  search.oninput = () => {
    const wanted = search.value.toLowerCase();
    lines.forEach(
      (own) => (own.hidden = !own.firstChild.textContent.toLowerCase().includes(wanted)),
    );
  };
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter") event.preventDefault(); // it would save the table
  });
  const onclick = handler(() => download(`${shift.path}/assumptions.csv`, "assumptions.csv"));
  return element(
    "div",
    { className: "row" },
    search,
    element("button", { type: "button", onclick }, "Download the saved table"),
  );
}

/** A fault names a line of the table's file, whose first line is the heading. */
function markCell(fault, lines) {
  const [, number = 2, column, text = fault] = CELL.exec(fault) ?? [];
  const row = lines[number - 2];
  const place = element("span");
  row.hidden = false;
  row.after(
    element("tr", { className: "faults" }, element("td", { colSpan: row.cells.length }, place)),
  );
  markFault(
    place,
    text,
    inputsOf(row).find(({ name }) => name === column),
  );
}
