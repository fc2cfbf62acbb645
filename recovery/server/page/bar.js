// The bar above the run on show: how it stands, and what can be done with it.

import { download, post } from "./api.js";
import { byId, option, tag } from "./dom.js";
import { reasonFor } from "./feed.js";
import { notableRuns } from "./history.js";
import { issue, printOrders } from "./orders.js";
import { go, planKey, planOf } from "./places.js";
import { handler } from "./toast.js";
import { capitalised, moment } from "./words.js";

/** `shown` has a `plan`, its `run`, what it is `against`, and its `shift` or else `others`. */
export function drawBar(shown) {
  const { plan, run, shift } = shown;
  const kept = shift?.run(run.id);
  const hasPlan = run.cost !== null && Boolean(kept || !shift);
  byId("bar").hidden = false;
  byId("run-name").textContent = `Run ${run.id}`;
  byId("standing").replaceChildren(
    ...standing(shown),
    shown.against ? " Each plan is priced with the news that it knew." : "",
  );
  for (const id of ["against", "print", "download"]) byId(id).hidden = !hasPlan;
  byId("print").onclick = handler(() =>
    printOrders(shift?.state.shift.title ?? run.name, plan, shift),
  );
  byId("issue").hidden = !(hasPlan && kept && shift.isOfThisRound(kept));
  byId("issue").className = kept && isWorthIssuing(kept, shift) ? "primary" : "";
  byId("issue").onclick = handler(() => issue(shift, plan));
  byId("take-up").hidden = Boolean(shift);
  byId("take-up").onclick = handler(async () =>
    go(await post("shifts", { instance: run.instance })),
  );
  offerAlternatives(shown);
  offerComparisons(shown);
  offerDownloads(shown);
}

function isWorthIssuing(run, shift) {
  return run.is_by_feed ? run.id === shift.state.proposal?.run : !shift.isOutOfDate(run);
}

/** Whether the plan on show is the one that crews have, and whether it still fits the list. */
function standing({ plan, run: { name, submitted, cost }, shift }) {
  if (!shift) return [`${name}, made ${moment(submitted)}`];
  const [
    run,
    {
      proposal,
      shift: { issued },
    },
  ] = [shift.run(plan.run), shift.state];
  if (!run) return [tag("Gone", "warning"), "It is no longer among this shift's runs."];
  const news = shift.isOutOfDate(run) ? "There has been news since." : "";
  const moved = shift.isBehindClock(run) ? "The time has moved on since." : "";
  const wasIssued = run.issued_alternative === plan.alternative;
  if (wasIssued && run.id === issued) return [tag("Issued", "good"), news || moved];
  if (wasIssued) return [tag("Was issued"), `Run ${issued} has replaced it.`];
  if (cost === null)
    return [tag("No plan", "warning"), issued ? `Run ${issued} stays issued.` : ""];
  if (!shift.isOfThisRound(run)) return [tag("Not issued"), "It is of an earlier round."];
  if (run.id === proposal?.run)
    return [tag("Proposal", "warning"), `${capitalised(reasonFor(proposal, shift))}. ${news}`];
  if (news) return [tag("Not issued", "warning"), news];
  return [
    tag("Not issued", "accent"),
    run.is_weighed ? "It gains too little to be proposed." : moved || "It fits the list.",
  ];
}

/** A list that is open would close if its options were replaced. */
function offer(id, options, value, onchange) {
  const select = byId(id);
  const texts = (listed) => [...listed].map((own) => `${own.value} ${own.text}`).join();
  if (texts(options) !== texts(select.options)) select.replaceChildren(...options);
  Object.assign(select, { value, onchange: handler(() => onchange(select.value)) });
}

function offerAlternatives({ plan, run, shift }) {
  const others = (run.result?.alternatives ?? []).map(({ text }, at) =>
    option(at + 1, `${at + 1}: ${text}`),
  );
  const turn = (number) => go({ shift: shift?.id, plan: planOf(run.id, number) });
  offer("alternative", [option(0, "Its best plan"), ...others], plan.alternative, turn);
  byId("alternative").hidden = !others.length;
}

function offerComparisons({ plan, against, run, shift, others }) {
  const runs = (others ?? notableRuns(shift)).filter(({ cost }) => cost !== null);
  const plans = [
    ...runs.map(({ id, issued_alternative: issued }) => planOf(id, issued ?? 0)),
    ...[run, ...(run.result?.alternatives ?? [])].map((_, at) => planOf(run.id, at)),
    ...(against ? [against] : []),
  ];
  const keys = [...new Set(plans.map(planKey))].filter((key) => key !== planKey(plan));
  const issued = shift?.issuedPlan && planKey(shift.issuedPlan);
  const named = (key) =>
    option(key, `Run ${key.replace(".", ", alternative ")}${key === issued ? " (issued)" : ""}`);
  const turn = (key) => go({ shift: shift?.id, plan, against: key && planOf(...key.split(".")) });
  const none = option("", against ? "No comparison" : "Compare with…");
  offer("against", [none, ...keys.map(named)], against ? planKey(against) : "", turn);
  byId("against").hidden ||= !keys.length;
}

function offerDownloads({ plan, shift }) {
  const [own, key] = [
    (file) => `runs/${plan.run}/${file}?alternative=${plan.alternative}`,
    planKey(plan),
  ];
  const files = {
    "Orders, as CSV": [own("orders.csv"), `orders-${key}.csv`],
    "The plan's files": [own("files"), `run-${key}.zip`],
    "The report": [own("report"), `run-${key}.html`],
  };
  if (shift?.forms.takes_feed && shift.issuedPlan && planKey(shift.issuedPlan) === key) {
    files.TripUpdates = [`${shift.path}/trip-updates.pb`, "trip-updates.pb"];
  }
  offer(
    "download",
    [option("", "Download…"), ...Object.keys(files).map((name) => option(name))],
    "",
    (name) => {
      byId("download").value = "";
      return download(...files[name]);
    },
  );
}
