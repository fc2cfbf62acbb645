// A shift's runs.

import { remove } from "./api.js";
import { byId, element, paragraph, rowButton, tag } from "./dom.js";
import { ask } from "./forms.js";
import { address, currentPlace, go, planOf } from "./places.js";
import { clock, moment, outcome } from "./words.js";

/** The feed makes a run twice a minute. Of those, only the latest and the issued ones matter. */
export function notableRuns(shift) {
  const { runs, proposal } = shift.state;
  const wanted = [runs.find((run) => run.is_by_feed)?.id, proposal?.run, currentPlace().plan?.run];
  return runs.filter((run) => !run.is_by_feed || run.issued_at !== null || wanted.includes(run.id));
}

export function drawHistory(shift) {
  const [all, notable] = [shift.state.runs, notableRuns(shift)];
  byId("every-part").hidden = all.length === notable.length;
  byId("every").onchange = () => drawHistory(shift);
  byId("runs").replaceChildren(
    ...(byId("every").checked ? all : notable).map((run) => row(shift, run)),
  );
}

/** Asks, and says whether the run was deleted. */
export function deleteRun(id) {
  const body = [
    paragraph(
      "Its plans are deleted for good. The issued plan and all other runs stay as they are.",
    ),
  ];
  return ask({
    title: `Delete run ${id}?`,
    body,
    verb: "Delete",
    action: () => remove(`runs/${id}`),
  });
}

function row(shift, run) {
  const {
    working,
    proposal,
    shift: { issued },
  } = shift.state;
  const isWorking = working.includes(run.id);
  const link = element(
    "a",
    { href: address({ shift: shift.id, plan: planOf(run.id, run.issued_alternative ?? 0) }) },
    element("b", {}, `Run ${run.id} `),
    isWorking ? "is planning" : outcome(run, shift.list.currency),
    run.id === issued ? tag("Issued", "good") : run.issued_at !== null && tag("Was issued"),
    run.id === proposal?.run && tag("Proposal", "warning"),
    element("small", {}, times(run)),
  );
  if (run.id === currentPlace().plan?.run) link.ariaCurrent = "true";
  const onclick = async () => {
    if (!(await deleteRun(run.id))) return;
    await shift.refresh();
    if (run.id === currentPlace().plan?.run) go({ shift: shift.id });
  };
  return element(
    "li",
    {},
    link,
    !isWorking && run.id !== issued && rowButton("Delete", `run ${run.id}`, onclick),
  );
}

function times({ now, submitted, is_by_feed: isByFeed }) {
  return `${now ? `For ${clock(now)}, made` : "Made"} ${isByFeed ? "by the feed " : ""}at ${moment(submitted)}`;
}
