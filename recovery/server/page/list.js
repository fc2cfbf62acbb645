// The list of all that is in force.

import { byId, element, items, paragraph, rowButton, tag } from "./dom.js";
import { editEntry } from "./entry.js";
import { handler, tell } from "./toast.js";
import { amount, clock } from "./words.js";

const GROUPS = {
  incidents: ["Incidents", (entry) => entry.kind === "incident" && !entry.is_live],
  pins: ["Pins", (entry) => entry.kind === "pin"],
  forecasts: ["Live", (entry) => entry.kind === "incident" && entry.is_live],
  actuals: ["Actual times", (entry) => entry.kind === "observation"],
};
const CAUSES = {
  past: "Its time has gone by.",
  overruled: "What has happened contradicts this pin.",
  future: "It is later than the time now.",
};
let drawn = null;

export function drawList(shift) {
  if (drawn === shift.list) return;
  const { entries, notes, set_aside: aside = [] } = (drawn = shift.list);
  drawGroup("aside", "Set aside", aside, () => aside.map((entry) => row(shift, entry)));
  for (const [id, [title, belongs]] of Object.entries(GROUPS)) {
    const own = entries.filter(belongs);
    if (id === "actuals") own.reverse();
    const worst = id === "forecasts" && own.length ? `: ${own[0].title}` : "";
    drawGroup(id, title, own, () => own.map((entry) => row(shift, entry)), worst);
  }
  drawGroup("notes", "Notes", notes, () => items(notes));
  byId("nothing").hidden = entries.length > 0;
  byId("nothing").textContent = shift.forms.forms.length
    ? "Nothing: the day runs as published. Add what has happened."
    : "This format takes no incidents here. Write them into its file.";
}

/** A feed brings thousands of entries, so a folded group gets its rows only when it is opened. */
function drawGroup(id, title, members, rows, remark = "") {
  const group = byId(id);
  group.hidden = !members.length;
  group.firstChild.textContent = `${title} (${amount(members.length)})${remark}`;
  group.ontoggle = () => group.lastChild.replaceChildren(...(group.open === false ? [] : rows()));
  group.ontoggle();
}

function row(shift, entry) {
  const values = Object.entries(entry.values).filter(([, value]) => value);
  const about = [entry.title, ...values.map(([, value]) => value)].join(", ");
  const isTyped = shift.forms.forms.some(
    ({ flag, title }) => flag === entry.flag && title === entry.title,
  );
  const canBeLifted = !entry.is_live && (entry.kind !== "observation" || entry.is_new);
  const add = { flag: entry.flag, text: entry.text };
  const putBack = handler(() => shift.change({ add }));
  const buttons = [
    isTyped && rowButton("Edit", about, () => editEntry(shift, entry)),
    canBeLifted &&
      rowButton(
        "Lift",
        about,
        handler(() => lift(shift, entry, about, isTyped)),
      ),
  ];
  const details = [
    ...values.map(([label, value]) =>
      element("span", {}, element("small", {}, `${label} `), clock(value)),
    ),
    entry.ends_next_day && tag("ends the next day", "warning"),
    entry.is_filed && tag("from the file"),
    entry.is_new && !(entry.is_live || entry.cause) && shift.issuedPlan && tag("not yet issued"),
  ];
  const heading = element(
    entry.is_live ? "span" : "b",
    { title: `${entry.id}: ${entry.text}` },
    entry.title,
  );
  const actions = entry.cause ? [rowButton("Put back", about, putBack)] : buttons;
  return element(
    "li",
    {},
    heading,
    element("div", {}, ...actions),
    element("p", {}, ...details),
    entry.cause && paragraph(CAUSES[entry.cause]),
  );
}

async function lift(shift, { flag, text }, about, canBeUndone) {
  await shift.send("changes", { lift: [{ flag, text }] });
  const undo = () => shift.send("changes", { add: { flag, text }, confirmed: true });
  tell(`Lifted: ${about}`, canBeUndone && undo);
}
