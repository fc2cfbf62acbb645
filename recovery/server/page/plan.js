// The run on show: its progress, and then its report.

import { get, getText, post } from "./api.js";
import { drawBar } from "./bar.js";
import { byId, element, paragraph } from "./dom.js";
import { showMessage, showReport } from "./frame.js";
import { handler, tell } from "./toast.js";
import { amount, capitalised, counted } from "./words.js";

const PROGRESS_SECONDS = 0.25;

/** The place on show. Once its run is over it has that, and outside a shift the other runs. */
let shown = null;

export function hidePlan() {
  shown = null;
  byId("bar").hidden = true;
  showMessage();
}

export const redrawBar = () => shown?.run && drawBar(shown);

export function showWhatToDo(shift) {
  showMessage(
    shift.state.shift.follows
      ? "This shift follows the feed. Its first proposal will show here. Or press Plan."
      : "Add what has happened, and press Plan. The checked plan will show here.",
  );
}

export async function showPlan({ plan, against }, shift) {
  if (!plan) return showWhatToDo(shift);
  const own = (shown = { plan, against, shift });
  try {
    const run = await followed(own);
    if (shown !== own) return;
    await shift?.refresh();
    own.others = shift ? null : await get(`runs?instance=${run.instance}`);
    own.run = run;
    redrawBar();
    if (shown === own) await showOutcome(own);
  } catch (error) {
    if (shown === own) showMessage(capitalised(error.message));
  }
}

/** The run once it is over, or as it stands when the user has turned to another. */
async function followed(own) {
  const path = `runs/${own.plan.run}`;
  const [text, bar] = [element("p", { role: "status" }), element("progress")];
  const stop = element(
    "button",
    { onclick: handler(() => post(`${path}/stop`)) },
    "Stop and keep the best",
  );
  let run = await get(path);
  if (run.progress && shown === own) showMessage(text, bar, stop);
  while (run.progress && shown === own) {
    text.textContent = `Run ${run.id} ${progressText(run.progress)}`;
    Object.assign(bar, { max: run.progress.time_limit, value: run.progress.seconds });
    run = await get(`${path}?wait=${PROGRESS_SECONDS}`);
  }
  return run;
}

function progressText({ runs_ahead: ahead, compiling, seconds, estimate }) {
  if (ahead) return `waits behind ${counted(ahead, "other")}.`;
  if (compiling) return "is compiling. That happens once.";
  const best =
    estimate === null
      ? "Looking for a first plan."
      : `Best so far: ${amount(estimate)}, not yet checked.`;
  return `has taken ${seconds.toFixed(1)} s. ${best}`;
}

async function showOutcome(own) {
  const { plan, against, run, shift } = own;
  if (run.cost === null) {
    const why = run.result?.reason ?? run.error ?? "It did not finish.";
    return showMessage(element("b", {}, `Run ${run.id} has no plan`), paragraph(why));
  }
  showMessage(paragraph("Drawing the plan…", "hint"));
  const path = against
    ? `comparison/report?a=${plan.run}&a_alternative=${plan.alternative}&b=${against.run}&b_alternative=${against.alternative}`
    : `runs/${plan.run}/report?alternative=${plan.alternative}`;
  const html = await getText(`${path}&embedded=true`);
  if (shown === own) showReport(html, (flag, texts) => pin(shift, flag, texts));
}

async function pin(shift, flag, texts) {
  if (!shift) throw new Error("This run is on show by itself. Pins are set in a shift.");
  const [added, remarks] = [[], []];
  try {
    for (const text of texts) {
      const changed = await shift.send("changes", { add: { flag, text }, confirmed: true });
      added.push(...changed.added);
      remarks.push(...changed.remarks);
    }
  } catch (refusal) {
    if (added.length > 0) await shift.send("changes", { lift: added }); // never half an order
    throw refusal;
  }
  const undo =
    added.length > 0 && !remarks.length && (() => shift.send("changes", { lift: added }));
  const done = texts.length > 1 ? "The pins are in the list." : "The pin is in the list.";
  tell([done, ...remarks].join("\n"), undo);
}
