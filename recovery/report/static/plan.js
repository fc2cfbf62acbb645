// The controller's page: its plans and its tabs. A chart is drawn when its tab is opened.

const VIEWS = {
  Lines: linesView,
  Network: networkView,
  Bars: barsView,
  Usage: usageView,
  Listing: listingView,
  Costs: costsView,
};
const COSTS = { kind: "Costs", title: "Costs", caption: "", marks: [] };
const SHORTEST_VIEW = 120; // seconds
const MOUSE_HELP =
  "Drag or turn the wheel to zoom, and double-click to see all. With Shift, drag or turn to move.";

// The reverse of `_Packer` in page_data.py.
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

const PLANS = unpacked(DATA.plans);
const SHARED_TABS = [...unpacked(DATA.shared), COSTS];
for (const plan of PLANS) {
  plan.charts.push(...SHARED_TABS);
  indexNames(plan);
}

const spanOf = (times) => [Math.min, Math.max].map((end) => times.reduce((a, b) => end(a, b)));
const FOCUS = PLANS.some(({ focus }) => focus) && spanOf(PLANS.flatMap(({ focus }) => focus ?? []));

// All the plans' times, and those of their violations, which may lie anywhere.
function wholeSpan() {
  const marks = PLANS.flatMap(({ charts }) => charts.flatMap((chart) => chart.marks));
  const margin = (PLANS[0].span[1] - PLANS[0].span[0]) / 100;
  const times = marks.flatMap(({ time }) => [time - margin, time + margin]);
  return spanOf([...times, ...PLANS.flatMap(({ span }) => span)]);
}

const page = {
  number: 0, // of the open plan
  get plan() {
    return PLANS[this.number];
  },
  get other() {
    return PLANS[1 - this.number];
  },
  tab: 0,
  views: [],
  choice: NO_CHOICE,
  times: new Extent(
    wholeSpan(),
    PLANS[0].axis.style === "number" ? 10 : SHORTEST_VIEW / PLANS[0].axis.seconds,
  ),
  hidden: new Set(["chance"]), // the looks that are not drawn
};
const timeZoom = zoomButtons(
  "Time",
  page.times,
  redraw,
  [
    ["‹", "Earlier"],
    ["›", "Later"],
  ],
  0.5,
);

function redraw() {
  timeZoom.update();
  page.views[page.tab].draw();
}

// A chart that `follows` brings what is chosen into view.
function showTab(number, { follows = false } = {}) {
  const { kind, caption } = page.plan.charts[number];
  const charts = PLANS.map((plan) => plan.charts[number]);
  const view = (page.views[number] ??= VIEWS[kind](charts));
  const hasTimes = Boolean(view.follow);
  page.tab = number;
  press(byId("tabs").children, (_, at) => at === number);
  if (!view.parts[0].isConnected) byId("view").replaceChildren(...view.parts);
  byId("times").hidden = !hasTimes;
  byId("caption").textContent = caption;
  if (follows) view.follow?.();
  redraw();
}

function showPartsOfPlan() {
  for (const part of document.querySelectorAll("[data-plan]")) {
    part.hidden = part.dataset.plan !== String(page.number);
  }
}

// The tab, the times, the rows, the filters and the chosen train or flight stay as they are.
function showPlan(number) {
  const { who, when } = page.choice;
  const { scrollTop } = byId("items");
  Object.assign(page, { number, choice: { who, when } });
  showPartsOfPlan();
  press(document.querySelectorAll("#plans button"), (_, at) => at === number);
  offerFilters();
  listItems();
  byId("items").scrollTop = scrollTop;
  listNames();
  explainChoice();
}

function showPanel(id) {
  for (const panel of document.querySelectorAll(".panel"))
    panel.classList.toggle("open", panel.id === id);
  press(document.querySelectorAll("[data-panel]"), ({ dataset }) => dataset.panel === id);
}

// A name that is typed in full is also shown in the charts, whether it has orders or not.
function search() {
  listItems();
  const named = namedBy(byId("find").value.trim());
  const who = named.find((name) => page.plan.causes.has(name)) ?? named[0];
  if (who) show({ who });
}

function timeButtons() {
  const showing = (times) => () => {
    page.times.show(...times);
    redraw();
  };
  timeZoom.control.title = MOUSE_HELP;
  return [
    timeZoom.control,
    button("The disruption", showing(FOCUS), { id: "focus", hidden: !FOCUS }),
    button("All times", showing(page.times.whole), { id: "whole" }),
  ];
}

function listen() {
  document.querySelectorAll("#plans button").forEach((each, at) => {
    each.onclick = () => {
      showPlan(at);
      showTab(page.tab);
    };
  });
  byId("find").oninput = search;
  byId("actor").onchange = byId("state").onchange = listItems;
  byId("who").onchange = ({ target }) => show({ who: target.value });
  addEventListener("keydown", ({ key }) => key === "Escape" && choose(NO_CHOICE));
  document.body.onclick = ({ target }) => {
    const { panel, who, when, where } = target.closest("[data-panel], [data-who]")?.dataset ?? {};
    if (panel) showPanel(panel);
    if (who) show({ who, when: when ? Number(when) : null, where });
  };
}

// An invalid plan opens at its first violation.
function start() {
  const [{ charts, items, valid }] = PLANS;
  const tab = ({ title }, at) => button(title, () => showTab(at, { follows: true }));
  byId("tabs").replaceChildren(...charts.map(tab));
  byId("times").replaceChildren(...timeButtons());
  page.times.show(...(FOCUS || page.times.whole));
  showPanel("answer");
  showPlan(0);
  if (valid) showTab(0);
  else show({ ...items[0], item: items[0] });
  listen();
  joinSurroundings();
}

start();
