// The button that plans the list, and its options.

import { byId, option } from "./dom.js";
import { onSubmit } from "./forms.js";
import { go, planOf } from "./places.js";
import { handler } from "./toast.js";

const TIME_LIMITS = [5, 10, 60, 300];

export function preparePlanning(shift) {
  const { methods, objectives, max_time_limit: most } = shift.forms;
  const limits = TIME_LIMITS.filter((seconds) => seconds <= most).map((seconds) =>
    option(seconds, `${seconds} s`),
  );
  const method = ([name, title]) => Object.assign(option(name), { title });
  byId("planning").reset();
  byId("time-limit").replaceChildren(option("", "A quick plan"), ...limits);
  byId("method").replaceChildren(...Object.entries(methods).map(method));
  byId("objective").replaceChildren(...objectives.map((name) => option(name)));
  byId("objective-part").hidden = objectives.length < 2;
  byId("objective").onchange = handler(({ target }) =>
    shift.send("changes", { objective: target.value }),
  );
  byId("show-options").onclick = ({ target }) => {
    byId("options").hidden = !byId("options").hidden;
    target.ariaExpanded = !byId("options").hidden;
  };
  onSubmit(byId("planning"), async () => {
    if (!byId("entry").hidden)
      throw new Error("An entry is still open. Add it to the list, or cancel it.");
    const run = await shift.send("runs", effort());
    go({ shift: shift.id, plan: planOf(run.id) });
  });
}

/** The button stands out while no run knows all that is in the list. */
export function drawPlanning(shift) {
  const { runs, working } = shift.state;
  const isCurrent = (run) =>
    !shift.isOutOfDate(run) && (shift.state.shift.follows || !shift.isBehindClock(run));
  const isPlanned = runs.some(
    (run) => isCurrent(run) && (run.cost !== null || working.includes(run.id)),
  );
  byId("plan").className = isPlanned ? "" : "primary";
  byId("plan").textContent = runs.length ? "Plan again" : "Plan";
  byId("objective").value = shift.list.objective;
}

function effort() {
  const pairs = byId("params")
    .value.split(/[\s,]+/)
    .filter(Boolean);
  return {
    time_limit: Number(byId("time-limit").value) || null,
    method: byId("method").value,
    params: Object.fromEntries(pairs.map(parameter)),
    alternatives: Number(byId("alternatives").value),
  };
}

function parameter(pair) {
  if (pair.includes("=")) return pair.split("=");
  const fault = new Error(`Parameters: "${pair}" has no value. Write name=value.`);
  throw Object.assign(fault, { field: "Parameters" });
}
