// The controller's page: what is chosen, and the tabs. A chart is drawn when its tab is opened.

const VIEWS = {
  Lines: linesView,
  Network: networkView,
  Bars: barsView,
  Usage: usageView,
  Listing: listingView,
};
const desk = { plan: null, other: null, tab: 0, views: [], who: "", when: null, window: null, chances: false };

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
  const others = new Set(things(desk.plan).map(({ who }) => who).filter((who) => who && !causes.has(who)));
  const group = (label, names) => {
    const made = element("optgroup", { label, hidden: !names.length });
    names.forEach((name) => made.append(new Option(name, name)));
    return made;
  };
  byId("who").replaceChildren(
    new Option(`Choose a ${subject}`, ""),
    group("Delayed, worst first", [...causes.keys()]),
    group("Others", [...others].sort(ALPHABET.compare)),
  );
  byId("why").hidden = !causes.size && !others.size;
}

function showCauses() {
  const { who, plan } = desk;
  const hint = who ? `No cause of delay is known for ${who}.` : "Or click an order, or something in a chart.";
  const causes = plan.causes.get(who) ?? [];
  byId("who").value = who;
  byId("causes").replaceChildren(...causes.map((cause) => element("li", {}, cause)));
  byId("hint").textContent = causes.length ? "" : hint;
  const lines = document.querySelectorAll("[data-who]");
  press(lines, ({ dataset }) => Boolean(who) && chartName(dataset.who) === who);
}

const chartName = (name) => desk.plan.aliases.get(name) ?? name;

// Brings the time into view, or with none, some of the chosen one's times.
function choose(name, when = null) {
  const who = chartName(name);
  const own = things(desk.plan).filter((thing) => who && thing.who === who && thing.look !== "original");
  const times = when === null ? own.flatMap((thing) => thing.times ?? [thing.start, thing.end]) : [when];
  const [start, end] = desk.window;
  const seen = times.find((time) => start <= time && time <= end);
  if (times.length && seen === undefined) {
    desk.window = [times[0] - (end - start) / 3, times[0] + (2 * (end - start)) / 3];
  }
  Object.assign(desk, { who, when: seen ?? times[0] ?? null });
  showCauses();
  desk.views[desk.tab].follow?.();
  redraw();
}

function drawProgress([progress, bounds, seconds, cost]) {
  const steps = (name, points, line) => {
    const all = [...points, ...points.slice(-1).map(([, last]) => [seconds, last])];
    return { name, ...joined([all]), line: { shape: "hv", ...line } };
  };
  const traces = [
    steps("the method's estimate", progress, { color: PALETTE.blue }),
    steps("lower bound", bounds, { color: PALETTE.orange, dash: "dash" }),
    { name: "checked cost", x: [seconds], y: [cost], mode: "markers", marker: { color: INK, size: 9 } },
  ].filter(({ y }) => y[0] !== null);
  const xaxis = { title: { text: "Seconds" }, rangemode: "tozero" };
  const yaxis = costAxis(traces.flatMap(({ y }) => y).filter((each) => each !== null));
  plot("progress", traces, { ...chartFrame(), height: 300, xaxis, yaxis });
}

if (PLANS.length > 1) {
  const buttons = PLANS.map(({ name }, at) => element("button", { onclick: () => showPlan(at) }, name));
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
document.querySelector("aside").onclick = ({ target }) => {
  const { who, when } = target.closest("[data-who]")?.dataset ?? {};
  if (who !== undefined) choose(who, when ? Number(when) : null);
};
showPlan(0);
if (byId("progress")) drawProgress(DATA.run);
