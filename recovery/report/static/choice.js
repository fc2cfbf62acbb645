// What is chosen: finding it in the charts, and saying why the plan treats it so.
// A choice has `who` and `when`, and may have the `item` of the list, a `row`, and `pins` to offer.

const NO_CHOICE = { who: "", when: null };

const thingsOf = (chart) => chart.courses ?? chart.bars ?? [];

// The first of the things for which a measure is least.
function leastBy(things, measure) {
  const measures = things.map(measure);
  return things[measures.indexOf(measures.reduce((a, b) => Math.min(a, b), Infinity))];
}

// Those whom a typed name stands for. A flight's number may stand for that of several days.
function namedBy(text) {
  return page.plan.spellings.get(text.toLowerCase())?.map(({ who }) => who) ?? [];
}

// Indexes a plan's names: all that its charts show, and how they may be typed.
function indexNames(plan) {
  const things = plan.charts.flatMap(thingsOf).filter(({ who }) => who);
  const byWho = new Map(things.map((thing) => [thing.who, thing]));
  const spelt = [...byWho.values()].flatMap(({ who, label }) =>
    [...new Set([who, who.includes(label) && label])]
      .filter(Boolean)
      .map((name) => ({ who, name })),
  );
  plan.names = new Set(byWho.keys());
  plan.spellings = Map.groupBy(spelt, ({ name }) => name.toLowerCase());
}

// When someone is at a place. With no such place, it is when the plan first changes something.
function timeOf(who, where = "") {
  const chart = page.plan.charts.find(({ bars }) => bars?.some((bar) => bar.who === who));
  const own = chart?.bars.filter((bar) => bar.who === who && isOfPlan(bar)) ?? [];
  const placeOf = ({ row }) => chart.rows.get(row);
  const fits = [
    (bar) => placeOf(bar) === where,
    (bar) => where.startsWith(`${placeOf(bar)} `) && isAffected(bar),
    isAffected,
    ({ start, end }) => page.times.overlaps(start, end),
    () => true,
  ];
  return fits.map((test) => own.find(test)).find(Boolean)?.start ?? null;
}

// The tab that shows a choice best. The open one stays if it is just another kind of picture of it.
function tabFor({ who, item }) {
  const { charts } = page.plan;
  const hasWho = (chart) =>
    who && (chart.links?.has(who) || thingsOf(chart).some((thing) => thing.who === who));
  const marked = charts.filter(({ marks }) => chosenMark(marks));
  const fitting = item?.violation === null || !item ? charts.filter(hasWho) : marked;
  const usage = fitting.find(({ kind }) => kind === "Usage");
  const best = usage ?? fitting.find(hasWho) ?? fitting[0];
  const open = charts[page.tab];
  const stays = !best || (!usage && fitting.includes(open) && open.kind !== best.kind);
  return stays ? page.tab : charts.indexOf(best);
}

function setChoice(choice) {
  page.choice = choice;
  explainChoice();
  revealItem();
}

// Chooses what was clicked in a chart, which stays as it is.
function choose(choice) {
  setChoice(choice);
  redraw();
}

// Chooses what was clicked elsewhere, and brings it into view in the right chart.
function show({ who, when = null, where, item }) {
  page.choice = { who, item };
  const mark = page.plan.charts.map(({ marks }) => chosenMark(marks)).find(Boolean);
  setChoice({ who, item, when: mark?.time ?? when ?? (who ? timeOf(who, where) : null) });
  if (page.choice.when !== null) page.times.reveal(page.choice.when);
  showTab(tabFor(page.choice), { follows: true });
}

// The chosen item's reason and the chain of causes. Without those, the reasons of all its orders.
function reasonsFor({ who, item }) {
  const { causes, items, valid } = page.plan;
  const own = item ? [item] : items.filter((each) => who && each.who === who);
  if (!valid) return own.map(({ text }) => text);
  const chain = causes.get(who) ?? [];
  const reasons = item || !chain.length ? own.map(({ reason, text }) => reason || text) : [];
  const told = [...new Set(reasons)];
  told.push(...chain.filter((cause) => !told.some((reason) => reason.includes(cause))));
  return told.length || !who ? told : [`${who} has no delay and no order of its own.`];
}

function explainChoice() {
  const { who, pins = [] } = page.choice;
  byId("who").value = page.plan.names.has(who) || page.plan.causes.has(who) ? who : "";
  byId("pins").hidden = !pins.length;
  byId("pins").replaceChildren(...pins.map(pinButton));
  byId("causes").replaceChildren(...reasonsFor(page.choice).map((text) => element("li", {}, text)));
}

// Those with a chain of causes come first, the worst at the top.
function listNames() {
  const { causes, names, subject, valid } = page.plan;
  const others = [...names].filter((who) => !causes.has(who));
  const group = (label, listed) => {
    const made = element("optgroup", { label, hidden: !listed.length });
    listed.forEach((name) => made.append(new Option(name, name)));
    return made;
  };
  byId("who").replaceChildren(
    new Option(`Click ${valid ? "an order" : "a violation"}, or choose a ${subject}`, ""),
    group("Affected, worst first", [...causes.keys()]),
    group("Others", others.sort(ALPHABET.compare)),
  );
  byId("why").hidden = !causes.size && !others.length;
}
