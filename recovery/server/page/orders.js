// A plan's orders: issuing them, and printing them.

import { get } from "./api.js";
import { byId, element, paragraph } from "./dom.js";
import { ask, field } from "./forms.js";
import { planKey } from "./places.js";
import { clock, counted } from "./words.js";

const STATES = ["new", "amended", "withdrawn", "standing"];
const NEWS_SINCE =
  "There has been news since this run. It stays in the list, but this plan does not know it.";

const ordersOf = ({ run, alternative }) => get(`runs/${run}/orders?alternative=${alternative}`);

const stateOf = ({ state, amends }) => (amends ? "amended" : state);

function tally(orders) {
  const states = Object.groupBy(orders, stateOf);
  const counts = STATES.filter((state) => states[state]).map((state) =>
    counted(states[state].length, `${state} order`),
  );
  return counts.length ? `${counts.join(", ")}.` : "It has no orders.";
}

export async function issue(shift, plan) {
  const orders = await ordersOf(plan);
  const isOutOfDate = () => shift.isOutOfDate(shift.run(plan.run));
  const warning = element("p", { className: "notice warning", hidden: !isOutOfDate() }, NEWS_SINCE);
  const { now: present, follows } = shift.state.shift;
  const isBehind = !follows && shift.isBehindClock(shift.run(plan.run));
  const needsTime = !present && shift.forms.forms.length > 0;
  const time = needsTime && field("Time now", { placeholder: "hh:mm" });
  const effect = "Later plans keep its past, and mark their orders against it.";
  await ask({
    title: `Issue run ${planKey(plan).replace(".", ", alternative ")}?`,
    body: [
      paragraph(`${tally(orders)} ${effect}`),
      warning,
      isBehind && paragraph(`It was planned before the time was set to ${clock(present)}.`),
      time && element("div", { className: "fields" }, time),
    ],
    verb: "Issue",
    async action() {
      const now = time ? time.control.value : null;
      try {
        await shift.send("issue", { ...plan, now, despite_news: !warning.hidden });
      } finally {
        warning.hidden = !shift.run(plan.run) || !isOutOfDate(); // news may have come meanwhile
      }
    },
  });
}

function row({ clock: time, state, text, amends }) {
  const replaced = amends && element("small", {}, ` Replaces: ${amends}`);
  const cells = [[time], [stateOf({ state, amends })], [text, replaced]].map((own) => element("td", {}, ...own));
  return element("tr", { className: `order-${state}` }, ...cells);
}

/** The sheet says whether the plan is issued, so that nobody acts on a draft. */
export async function printOrders(title, plan, shift) {
  const orders = await ordersOf(plan);
  const isIssued = shift?.issuedPlan && planKey(shift.issuedPlan) === planKey(plan);
  const time = isIssued && shift.run(plan.run).issued_at;
  const otherwise = shift ? "NOT THE ISSUED PLAN" : "printed outside a shift";
  const standing = isIssued ? `issued${time && ` at ${clock(time)}`}` : otherwise;
  const ranked = orders.toSorted((one, other) => one.rank - other.rank);
  const groups = [...Map.groupBy(ranked, ({ actor }) => actor)];
  byId("sheet").replaceChildren(
    element("h1", {}, `Orders of run ${planKey(plan)}: ${standing}`),
    paragraph(`${title}. ${tally(orders)}`),
    ...groups.flatMap(([actor, own]) => [
      element("h2", {}, actor),
      element("table", {}, ...own.map(row)),
    ]),
  );
  onafterprint = () => byId("sheet").replaceChildren();
  print();
}
