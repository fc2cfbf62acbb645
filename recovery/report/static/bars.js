// Bars by row. Only a page of rows and the times in view are drawn, however large the plan.

const ROWS_ON_A_PAGE = 40;
// From the middle of a row: what was or might be lies in a thin lane below the plan.
const MAIN_LANE = [-0.4, 0.16];
const THIN_LANE = [0.23, 0.42];
const WHOLE_ROW = [-0.46, 0.46];
const LANES = {
  original: THIN_LANE,
  other: THIN_LANE,
  cancelled: THIN_LANE,
  window: [0.16, 0.23],
  standby: [0.16, 0.23],
  excess: [-0.52, -0.36],
  closed: WHOLE_ROW,
  absent: WHOLE_ROW,
  duty: [-0.46, 0.22],
};
const AS_PUBLISHED = ["usual", "assumed", "window", "duty", "margin", "standby"];

const barKey = ({ who, row, start, end }) => JSON.stringify([who, row, start, end]);

function barTraces(bars, levels, width) {
  const [first, last] = desk.window;
  const placed = bars.map((bar) => {
    const { who, look, row, start, end, note } = bar;
    const [low, high] = (LANES[look] ?? MAIN_LANE).map((edge) => levels.get(row) + edge);
    const text = hoverText(who && who !== row ? `${who}: ${row}` : row, periodText(start, end), note);
    return { ...bar, box: [start, end, low, high], level: (low + high) / 2, text };
  });
  const labels = placed.flatMap(({ who, look, label, start, end, level }) => {
    const [from, to, name] = [Math.max(start, first), Math.min(end, last), label || who];
    const fits = (width * (to - from)) / (last - first) > PIXELS_PER_LETTER * name.length;
    return fits && !LANES[look] ? [[(from + to) / 2, level, name]] : [];
  });
  const chosen = placed.filter(({ who }) => who && who === desk.who).map(({ box }) => box);
  const draw = (group, look) =>
    boxes(
      group.map(({ box }) => box),
      look,
    );
  return [
    ...byLook(placed, draw),
    { ...boxes(chosen, {}), line: { color: INK, width: 2 }, ...UNLISTED },
    labelTrace(labels, width),
    hoverPoints(placed),
  ];
}

function barsView(chart, other) {
  const canvas = element("div");
  // Another plan takes the original's lane.
  const own = chart.bars.filter(({ look }) => !other || look !== "original");
  const bars = [...own, ...differing(other?.bars, own, barKey)];
  const byRow = Map.groupBy(bars, ({ row }) => row);
  const all = [...new Set([...chart.rows.keys(), ...byRow.keys()])];
  const violated = chart.marks.filter(({ look }) => look === "violation").map((m) => m.places[0]);
  const unusual = bars.filter(({ who, look }) =>
    look === "restricted" ? who : !AS_PUBLISHED.includes(look),
  );
  const affected = new Set([...violated, ...unusual.map(({ row }) => row)]);
  const pages = pager(ROWS_ON_A_PAGE, draw);
  const search = searchBox("Find rows", draw);
  const onlyAffected = checkbox(all.length > ROWS_ON_A_PAGE && affected.size > 0, draw);
  const onlyChosen = checkbox(false, draw);
  const chosenBars = () => bars.filter(({ who }) => who && who === desk.who);

  function rowsWanted() {
    const matches = matcher(search.value);
    if (search.value) return all.filter(matches);
    const way = onlyChosen.checked ? chosenBars().sort((a, b) => a.start - b.start) : [];
    if (way.length) return [...new Set(way.map(({ row }) => row))];
    return all.filter((row) => !onlyAffected.checked || affected.has(row));
  }

  function draw() {
    const rows = pages.cut(rowsWanted());
    const levels = new Map(rows.map((row, level) => [row, level]));
    const inView = ({ start, end }) => end >= desk.window[0] && start <= desk.window[1];
    const shown = rows.flatMap((row) => byRow.get(row) ?? []).filter(inView);
    const position = ({ places: [row], time }) => levels.has(row) && [time, levels.get(row)];
    const traces = [
      ...barTraces(shown, levels, plotWidth(canvas)),
      ...markTraces(chart.marks, position),
    ];
    const yaxis = {
      tickvals: [...levels.values()],
      ticktext: rows.map(asText),
      tickfont: { size: 11 },
      range: [rows.length - 0.4, -0.6],
      fixedrange: true,
      showgrid: false,
      zeroline: false,
    };
    const height = Math.min(120 + 56 * rows.length, Math.max(560, 90 + 19 * rows.length));
    plotOverTime(canvas, listedOnce(traces), { yaxis, height });
  }

  // Opens the page on which the chosen one is, at the time that was asked for.
  function follow() {
    onlyChosen.parentElement.hidden = !desk.who;
    const away = ({ start, end }) => Math.max(start - desk.when, desk.when - end, 0);
    const row = desk.who ? chosenBars().sort((a, b) => away(a) - away(b))[0]?.row : violated[0];
    if (row === undefined) return;
    onlyAffected.checked &&= affected.has(row);
    pages.open(rowsWanted().indexOf(row));
  }

  const filters = [
    labelled(onlyAffected, "Only affected rows"),
    labelled(onlyChosen, `Only the chosen ${desk.plan.subject}'s`),
  ];
  return { parts: [toolbar(search, ...filters, pages.control), canvas], draw, follow };
}
