// All around the run on show: the shift's header, and its side.

import { showAssumptions } from "./assumptions.js";
import { byId } from "./dom.js";
import { prepareEntryForm } from "./entry.js";
import { drawFeed } from "./feed.js";
import { clearFaults, onSubmit, resetOnEscape } from "./forms.js";
import { drawHistory } from "./history.js";
import { drawList } from "./list.js";
import { address } from "./places.js";
import { drawPlanning, preparePlanning } from "./planning.js";
import { handler, tell } from "./toast.js";
import { clock } from "./words.js";

const STAMP = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(.*)$/;
const BARE_TIME = /^([01]?\d|2[0-3]):?(\d\d)$/;

export function prepareSide(shift) {
  prepareEntryForm(shift);
  preparePlanning(shift);
  preparePresent(shift);
  byId("assumptions").hidden = !shift.forms.is_imported;
  byId("assumptions").onclick = handler(() => showAssumptions(shift));
}

export function drawSide(shift) {
  const { time, day, offset } = partsOf(shift.state.shift.now ?? "");
  byId("now").defaultValue = time; // it shows unless the user is typing
  byId("day").textContent = day ? `${clock(`${day}T`)}UTC${offset.replace("Z", "")}` : "";
  drawIssued(shift);
  drawFeed(shift);
  drawList(shift);
  drawPlanning(shift);
  drawHistory(shift);
}

function preparePresent(shift) {
  const form = byId("present");
  form.hidden = !shift.forms.forms.length;
  form.onreset = () => clearFaults(form);
  form.addEventListener("keydown", resetOnEscape);
  byId("now").onfocus = ({ target }) => target.select();
  form.addEventListener("focusout", resetOnLeaving);
  form.reset();
  onSubmit(form, async () => {
    const changed = await shift.change({ now: completed(byId("now").value, shift.state.shift.now) });
    form.reset();
    if (changed?.remarks.length) tell(changed.remarks.join("\n"));
  });
}

/** An airline's present has a day and an offset, which stand beside the field. */
function partsOf(now) {
  const [, day, time = now, offset] = STAMP.exec(now) ?? [];
  return { day, time, offset };
}

/** A bare time is on the clock that is on show. One that is far earlier is after midnight. */
function completed(typed, now) {
  const { day, time, offset } = partsOf(now ?? "");
  const [, hours, minutes] = BARE_TIME.exec(typed.trim()) ?? [];
  if (!(day && hours)) return typed;
  const date = new Date(day);
  if (parseInt(time, 10) - hours > 12) date.setUTCDate(date.getUTCDate() + 1);
  return `${date.toISOString().slice(0, 10)}T${hours.padStart(2, "0")}:${minutes}${offset}`;
}

/** A time that was refused must not stay there, to be taken for the present. */
function resetOnLeaving({ currentTarget: form, relatedTarget }) {
  if (form.querySelector(".fault") && !form.contains(relatedTarget)) form.reset();
}

function drawIssued(shift) {
  const [link, plan] = [byId("issued"), shift.issuedPlan];
  const time = plan && shift.run(plan.run).issued_at;
  link.className = plan ? "good" : "";
  link.textContent = plan
    ? `Issued: run ${plan.run}${time && ` at ${clock(time)}`}`
    : "Nothing is issued";
  if (plan) link.href = address({ shift: shift.id, plan });
  else link.removeAttribute("href");
}
