// Every run in the database, also those of the command line and of other programs.

import { get } from "./api.js";
import { byId, element, rowButton } from "./dom.js";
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
  const runs = await get(`runs?most=${PAGE}${query}`);
  byId("all-runs").append(...runs.map(row));
  byId("older").hidden = runs.length < PAGE;
  byId("older").onclick = handler(() => addRuns(`&before=${runs.at(-1).id}`));
}

function row(run) {
  const link = element(
    "a",
    { href: address({ plan: planOf(run.id) }) },
    element("b", {}, `Run ${run.id} `),
    run.progress ? run.status : outcome(run, run.currency),
    element("small", {}, `${run.name}, made ${moment(run.submitted)}`),
  );
  const made = element("li", {}, link);
  made.append(
    rowButton("Delete", `run ${run.id}`, async () => (await deleteRun(run.id)) && made.remove()),
  );
  return made;
}
