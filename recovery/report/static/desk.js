// The controller's page: what is chosen, and the tabs. A chart is drawn when its tab is opened.

const VIEWS = {
  Lines: linesView,
  Network: networkView,
  Bars: barsView,
  Usage: usageView,
  Listing: listingView,
};
const desk = {
  plan: null,
  other: null, // the plan that it is compared with
  tab: 0,
  views: [],
  who: "", // the one that is chosen
  when: null,
  window: null, // the times in view
  chances: false,
};

// The reverse of `_packed` in page.py.
function unpacked(value) {
  if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
  if (value.list) return value.list.map(unpacked);
  if (value.pairs) return new Map(value.pairs.map(([key, each]) => [key, unpacked(each)]));
  if (value.records) {
    const named = (record) => value.fields.map((field, at) => [field, record[at]]);
    return value.records.map((record) => Object.fromEntries(named(record)));
  }
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, unpacked(each)]));
}

const PLANS = DATA.plans.map(unpacked);
const things = (plan) => plan.charts.flatMap((chart) => chart.courses ?? chart.bars ?? []);

function press(buttons, isPressed) {
  [...buttons].forEach((button, at) => (button.ariaPressed = isPressed(button, at)));
}

function showPlan(number) {
  desk.plan = PLANS[number];
  desk.other = PLANS[1 - number];
  desk.views = [];
  desk.window ??= desk.plan.focus ?? desk.plan.span;
  const violations = desk.plan.charts[0].marks.filter(({ look }) => look === "violation");
  bringIntoView(violations.slice(0, 1).map(({ time }) => time));
  for (const part of document.querySelectorAll("[data-plan]")) {
    part.hidden = part.dataset.plan !== String(number);
  }
  press(document.querySelectorAll("#plans button"), (_, at) => at === number);
  const tab = ({ title }, at) => element("button", { onclick: () => showTab(at) }, title);
  byId("tabs").replaceChildren(...desk.plan.charts.map(tab));
  listNames();
  showCauses();
  showTab(desk.tab);
}

function showTab(number) {
  const chart = desk.plan.charts[number];
  const view = (desk.views[number] ??= VIEWS[chart.kind](chart, desk.other?.charts[number]));
  desk.tab = number;
  press(byId("tabs").children, (_, at) => at === number);
  byId("view").replaceChildren(...view.parts);
  byId("caption").textContent = chart.caption;
  byId("times").hidden = chart.kind === "Listing";
  byId("chances").parentElement.hidden = !chart.marks.some(({ look }) => look === "chance");
  view.follow?.();
  view.draw();
}

const redraw = () => desk.views[desk.tab].draw();

function showTimes(times) {
  desk.window = times;
  redraw();
}

// Those with a chain of causes come first, the worst at the top.
function listNames() {
  const { causes, subject } = desk.plan;
  const names = new Set(things(desk.plan).map(({ who }) => who));
  const others = [...names].filter((who) => who && !causes.has(who));
  const group = (label, listed) => {
    const made = element("optgroup", { label, hidden: !listed.length });
    listed.forEach((name) => made.append(new Option(name, name)));
    return made;
  };
  byId("who").replaceChildren(
    new Option(`Choose a ${subject}`, ""),
    group("Affected, worst first", [...causes.keys()]),
    group("Others", others.sort(ALPHABET.compare)),
  );
  byId("why").hidden = !causes.size && !others.length;
}

function showCauses() {
  const { who, plan } = desk;
  const hint = who
    ? `No cause of delay is known for ${who}.`
    : "Or click one in a list or a chart.";
  const causes = plan.causes.get(who) ?? [];
  byId("who").value = who;
  byId("causes").replaceChildren(...causes.map((cause) => element("li", {}, cause)));
  byId("hint").textContent = causes.length ? "" : hint;
  const lines = document.querySelectorAll("[data-who]");
  press(lines, ({ dataset }) => Boolean(who) && chartName(dataset.who) === who);
}

const chartName = (name) => desk.plan.aliases.get(name) ?? name;

// Moves the window, unless it holds one of these times. Returns the first that is then in view.
function bringIntoView(times) {
  const [start, end] = desk.window;
  const seen = times.find((time) => start <= time && time <= end);
  if (seen !== undefined || !times.length) return seen ?? null;
  desk.window = [times[0] - (end - start) / 3, times[0] + (2 * (end - start)) / 3];
  return times[0];
}

function choose(name, when = null) {
  const who = chartName(name);
  const own = things(desk.plan).filter((thing) => who && thing.who === who);
  const times = own.flatMap((thing) => thing.times ?? [thing.start, thing.end]);
  Object.assign(desk, { who, when: bringIntoView(when === null ? times : [when]) });
  showCauses();
  const first = document.querySelector("[data-plan]:not([hidden]) [data-who][aria-pressed=true]");
  if (first && when === null) first.closest("ol").scrollTop = first.parentElement.offsetTop;
  // A crew has no bar among the aircraft's, so its own chart opens.
  const { charts } = desk.plan;
  const shows = ({ bars }) => bars?.some((bar) => who && bar.who === who);
  const isElsewhere = charts[desk.tab].bars && !shows(charts[desk.tab]) && charts.some(shows);
  if (isElsewhere) return showTab(charts.findIndex(shows));
  desk.views[desk.tab].follow?.();
  redraw();
}

if (PLANS.length > 1) {
  const buttons = PLANS.map(({ name }, at) =>
    element("button", { onclick: () => showPlan(at) }, name),
  );
  document.querySelector("h1").after(element("nav", { id: "plans" }, ...buttons));
}
byId("who").onchange = ({ target }) => choose(target.value);
byId("whole").onclick = () => showTimes(desk.plan.span);
byId("focus").onclick = () => showTimes(desk.plan.focus);
byId("focus").hidden = !PLANS[0].focus;
byId("chances").onchange = ({ target }) => {
  desk.chances = target.checked;
  redraw();
};
document.body.onclick = ({ target }) => {
  const { who, when } = target.closest("[data-who]")?.dataset ?? {};
  if (who === undefined) return;
  choose(who, when ? Number(when) : null);
  if (!target.closest("aside")) byId("charts").scrollIntoView();
};
showPlan(0);
if (byId("progress")) onceInView(byId("progress"), () => drawProgress(DATA.run));
