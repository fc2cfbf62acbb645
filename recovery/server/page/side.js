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

export function prepareSide(shift) {
  prepareEntryForm(shift);
  preparePlanning(shift);
  preparePresent(shift);
  byId("assumptions").hidden = !shift.forms.is_imported;
  byId("assumptions").onclick = handler(() => showAssumptions(shift));
}

export function drawSide(shift) {
  byId("now").defaultValue = shift.state.shift.now ?? ""; // it shows unless the user is typing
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
    const { remarks } = await shift.send("changes", { now: byId("now").value });
    form.reset();
    if (remarks.length) tell(remarks.join("\n"));
  });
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
