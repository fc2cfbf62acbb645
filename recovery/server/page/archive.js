// Every run in the database, also those of the command line and of other programs.

import { get } from "./api.js";
import { byId, element, rowButton, tag } from "./dom.js";
import { deleteRun } from "./history.js";
import { address, planOf } from "./places.js";
import { handler } from "./toast.js";
import { moment, outcome } from "./words.js";

const PAGE = 50;

export function showArchive() {
  byId("all-runs").replaceChildren();
  return addRuns("");
}

async function addRuns(query) {
  const [runs, shifts] = await Promise.all([get(`runs?most=${PAGE}${query}`), get("shifts")]);
  const shiftOf = (run) => shifts.find(({ id }) => id === run.shift);
  byId("all-runs").append(...runs.map((run) => row(run, shiftOf(run))));
  byId("older").hidden = runs.length < PAGE;
  byId("older").onclick = handler(() => addRuns(`&before=${runs.at(-1).id}`));
}

function row(run, shift) {
  const isIssued = shift?.issued === run.id;
  const name = shift ? `Shift ${shift.id}: ${shift.title}` : run.name;
  const link = element(
    "a",
    { href: address({ shift: shift?.id, plan: planOf(run.id) }) },
    element("b", {}, `Run ${run.id} `),
    run.progress ? run.status : outcome(run, run.currency),
    isIssued && tag("Issued", "good"),
    element("small", {}, `${name}, made ${moment(run.submitted)}`),
  );
  const made = element("li", {}, link);
  if (isIssued || run.progress) return made;
  made.append(
    rowButton("Delete", `run ${run.id}`, async () => (await deleteRun(run.id)) && made.remove()),
  );
  return made;
}
