// Following a run until it is over.

import { get, post } from "./api.js";
import { amount, byId, handler } from "./dom.js";

const REFRESH_SECONDS = 0.25;

/** Gives the run once it is over, or as it stands when it is no longer `isWanted`. */
export async function follow(run, isWanted) {
  byId("stop").onclick = handler(() => post(`runs/${run.id}/stop`));
  try {
    while (run.progress && isWanted()) {
      draw(run);
      run = await get(`runs/${run.id}?wait=${REFRESH_SECONDS}`);
    }
    return run;
  } finally {
    byId("progress").hidden = true;
  }
}

function draw({ id, progress }) {
  byId("progress").hidden = false;
  byId("progress-text").textContent = `Run ${id} ${state(progress)}`;
  Object.assign(byId("progress-bar"), { max: progress.time_limit, value: progress.seconds });
}

function state({ runs_ahead: ahead, compiling, seconds, estimate, lower_bound: bound }) {
  if (ahead) return `waits behind ${ahead === 1 ? "another" : `${ahead} others`}.`;
  if (compiling) return "is compiling. That happens once.";
  const time = `has taken ${seconds.toFixed(1)} s.`;
  if (estimate === null) return `${time} Looking for a first plan.`;
  const least = bound ? ` None can cost less than ${amount(bound)}.` : "";
  return `${time} Best so far: ${amount(estimate)}, not yet checked.${least}`;
}
