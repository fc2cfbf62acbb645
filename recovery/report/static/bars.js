// Bars by row. Only the rows and the times in view are drawn, however large the plan.

const ROW_PIXELS = 27;
const LEAST_ROWS = 3;
const MOST_ROWS = 120;
const USUAL_ROWS = 9; // a chart with fewer leaves room, and does not blow them up
// From the top of a row: what was or might be lies in a thin lane below the plan.
const MAIN_LANE = [0.1, 0.66];
const THIN_LANE = [0.73, 0.92];
const WHOLE_ROW = [0.04, 0.96];
const LANES = {
  original: THIN_LANE,
  other: THIN_LANE,
  cancelled: THIN_LANE,
  window: [0.66, 0.73],
  standby: [0.66, 0.73],
  excess: [-0.02, 0.14],
  closed: WHOLE_ROW,
  lifted: WHOLE_ROW,
  absent: WHOLE_ROW,
  duty: [0.04, 0.72],
};
const AS_PUBLISHED = ["usual", "assumed", "window", "duty", "margin", "excess", "standby"];

const barKey = ({ who, row, start, end }) => JSON.stringify([who, row, start, end]);
// Maintenance has a `who` only where the plan moves it.
const isAffected = ({ who, look }) => (look === "restricted" ? who : !AS_PUBLISHED.includes(look));
const isOfPlan = ({ look }) => look !== "original" && look !== "other";

class RowExtent extends Extent {
  allowedSize(size) {
    return super.allowedSize(Math.min(size, MOST_ROWS));
  }
}

function barTraces(frame, bars, levels) {
  const placed = bars.map((bar) => {
    const { who, look, row, start, end, note, pins } = bar;
    const [low, high] = (LANES[look] ?? MAIN_LANE).map((edge) => levels.get(row) + edge);
    const text = hoverText(
      who && who !== row ? `${who}: ${row}` : row,
      periodText(start, end),
      note,
    );
    const choice = who && { who, when: start, row, pins };
    return { ...bar, box: [start, end, low, high], text, choice };
  });
  const labels = placed
    .filter(isShown)
    .flatMap(({ who, look, label, box: [start, end, low, high] }) => {
      const [from, to] = [Math.max(start, page.times.start), Math.min(end, page.times.end)];
      const [text, width] = [label || who, frame.x(to) - frame.x(from)];
      const isHigh = frame.y(high) - frame.y(low) >= LABEL_PIXELS - 1;
      const fits = text && !LANES[look] && isHigh && textWidth(text, LABEL_PIXELS) < width + 2;
      return fits ? { text, spots: [[(from + to) / 2, (low + high) / 2]] } : [];
    });
  const own = placed.filter(({ who }) => who && who === page.choice.who);
  return [
    ...byLook(placed, boxes),
    { ...boxes(own, {}), name: "own", line: { color: ink(), width: 2 } },
    labelTrace(frame, labels),
    boxPoints(frame, placed),
  ];
}

// Another plan takes the lane of the published one.
function preparedBars(chart, other) {
  const own = chart.bars.filter(({ look }) => !other || look !== "original");
  const bars = [...own, ...differing(other?.bars, own, barKey)];
  return { bars, marks: chart.marks, byRow: Map.groupBy(bars, ({ row }) => row) };
}

function barsView(charts) {
  const open = preparedEach(charts, preparedBars);
  const all = [...new Set(charts.flatMap((chart) => [...chart.rows.keys()]))];
  // Those of every plan, so that the same rows stay after a switch.
  const news = charts.flatMap(({ bars, marks }) => [
    ...bars.filter(isAffected),
    ...marks
      .filter(({ look }) => look === "violation")
      .map(({ places: [row], time }) => ({ row, start: time, end: time })),
  ]);
  const levels = new RowExtent([0, USUAL_ROWS], LEAST_ROWS, Math.round);
  const canvas = new Canvas(page.times, levels);
  const zoom = zoomButtons("Rows", levels, redraw, UP_AND_DOWN, 1);
  const search = searchBox("Find rows", redraw);
  const onlyAffected = checkbox(all.length > 2 * USUAL_ROWS && news.length > 0, redraw);
  const onlyChosen = checkbox(false, redraw);
  const ownBars = () => open().bars.filter(({ who }) => who && who === page.choice.who);
  let rows = [];

  // The row and the period of the chosen violation, or of the chosen one's nearest bar.
  function chosenSpot() {
    const { when, row } = page.choice;
    const mark = chosenMark(open().marks);
    if (mark) return { row: mark.places[0], start: mark.time, end: mark.time };
    const clicked = ownBars().filter((bar) => bar.row === row);
    const own = clicked.length ? clicked : ownBars().filter(isOfPlan);
    // Of two bars that meet at that time, the one that begins then is meant.
    const away = ({ start, end }) =>
      Math.abs(clamped(when, start, end) - when) + (start < when) / 2;
    return leastBy(own, away);
  }

  // A row is found by its name, or by that of one of its bars.
  function rowsWanted() {
    const wanted = search.value.trim();
    const [matches, isNamed] = [matcher(wanted), nameMatcher(wanted)];
    const isFound = (row) =>
      matches(row) ||
      open()
        .byRow.get(row)
        ?.some(({ who }) => isNamed(who));
    const inView = news.filter(({ start, end }) => page.times.overlaps(start, end));
    const affected = new Set([...inView.map(({ row }) => row), chosenSpot()?.row]);
    const way = onlyChosen.checked ? ownBars().sort((a, b) => a.start - b.start) : [];
    if (way.length) return [...new Set(way.map(({ row }) => row))].filter(isFound);
    if (wanted) return all.filter(isFound);
    return all.filter((row) => !onlyAffected.checked || affected.has(row));
  }

  // Filters the rows. The topmost stays on top, and as many are in view as fit, until a zoom.
  function arrange() {
    const top = rows[levels.start];
    rows = rowsWanted();
    levels.whole = [0, Math.max(rows.length, USUAL_ROWS)];
    const start = Math.max(0, rows.indexOf(top));
    const fitting = Math.floor(canvas.frame([]).height / ROW_PIXELS);
    levels.show(start, start + (levels.isZoomed ? levels.size : fitting));
  }

  function drawControls() {
    const { bars, marks } = open();
    onlyChosen.disabled = !page.choice.who;
    onlyAffected.disabled = Boolean(search.value.trim());
    drawKey(canvas.key, { box: looksOf(bars), mark: looksOf(marks) });
  }

  function draw() {
    drawControls();
    arrange();
    const seen = rows.slice(levels.start, levels.end);
    const levelOf = new Map(seen.map((row, at) => [row, levels.start + at]));
    const frame = canvas.frame(seen);
    const inView = ({ start, end }) => page.times.overlaps(start, end);
    const shown = seen.flatMap((row) => open().byRow.get(row) ?? []).filter(inView);
    const position = ({ look, places: [row], time }) => {
      const lane = look === "incident" ? THIN_LANE : MAIN_LANE;
      const top = row === undefined ? levels.start : levelOf.get(row);
      const level = top + (lane[0] + lane[1]) / 2;
      return !Number.isNaN(level) && page.times.overlaps(time) && [time, level];
    };
    const mark = chosenMark(open().marks);
    const traces = [
      ...barTraces(frame, shown, levelOf),
      ...markTraces(open().marks, position),
      ring(mark && position(mark)),
    ];
    const names = [...levelOf].map(([row, level]) => [row, level + 0.4]);
    const yaxis = { ...canvas.namedAxis(frame, names), showgrid: false };
    canvas.plotOverTime(frame, traces, { yaxis });
    const part = `Rows ${levels.start + 1}–${levels.start + seen.length}`;
    zoom.update(seen.length ? `${part} of ${counted(rows.length)}` : "No rows");
  }

  // Shows the chosen spot, and ends a search that hides it.
  function follow() {
    const spot = chosenSpot();
    if (!spot) return;
    if (spot.end - spot.start < page.times.size / 2) page.times.reveal(spot.start, spot.end);
    else page.times.reveal(clamped(page.choice.when, spot.start, spot.end));
    if (!rowsWanted().includes(spot.row)) search.value = "";
    drawControls();
    arrange();
    const level = rows.indexOf(spot.row);
    if (level >= 0) levels.reveal(level, level + 1);
  }

  const title = "Rows with a change or a violation within the times in view";
  const filters = [
    element("label", { title }, onlyAffected, "Only affected rows"),
    element(
      "label",
      { title: `The rows of the chosen ${page.plan.subject}` },
      onlyChosen,
      "Only the chosen",
    ),
  ];
  return { parts: [toolbar(search, ...filters, zoom.control), ...canvas.parts], draw, follow };
}
