// Things as Plotly's traces. All things of one look make one trace.

const HOVER_LETTERS = 70;
const HOVER_LINE = new RegExp(`(.{1,${HOVER_LETTERS}})(?:\\s+|$)`, "g");
const HOVER_PIXELS = 24; // between the unseen points that make a line or a box clickable
const LABEL_PIXELS = 10;

// Lines of text for a hover label, none of them too long.
function hoverText(...lines) {
  const wrapped = (line) =>
    line.length > HOVER_LETTERS ? line.replace(HOVER_LINE, "$1\n").split("\n") : line;
  return lines.filter(Boolean).flatMap(wrapped).filter(Boolean).map(asText).join("<br>");
}

const isShown = ({ look }) => !page.hidden.has(look);

// Makes a trace for each look that any of the things has, from back to front.
function byLook(things, traceOf) {
  const groups = Map.groupBy(things.filter(isShown), ({ look }) => look);
  return Object.keys(LOOKS)
    .filter((look) => groups.has(look))
    .map((look) => ({
      name: look,
      hoverinfo: "text",
      ...traceOf(groups.get(look), styleOf(look)),
    }));
}

// Joins runs of points, each [x, y, hover text, what a click chooses], with a gap after each run.
function joined(runs) {
  const points = runs.flatMap((run) => [...run, [null, null]]);
  const column = (at) => points.map((point) => point[at]);
  return { x: column(0), y: column(1), text: column(2), customdata: column(3), mode: "lines" };
}

// Each thing has a `box` of [start, end, low, high]. A style without an opacity is an outline.
function boxes(things, { color, fill = color, pattern, opacity }) {
  const corners = ({ box: [a, b, low, high] }) => [
    [a, low],
    [b, low],
    [b, high],
    [a, high],
    [a, low],
  ];
  const { x, y } = joined(things.map(corners));
  const outline = { x, y, mode: "lines", hoverinfo: "skip", line: { color, width: 1 } };
  if (!opacity) return { ...outline, line: { color, dash: "3px,2px", width: 1.3 } };
  const fillcolor = fill + opacity;
  const fillpattern = {
    shape: pattern,
    bgcolor: fillcolor,
    fgcolor: `${color}99`,
    size: 8,
    solidity: 0.15,
  };
  return { ...outline, fill: "toself", fillcolor, ...(pattern && { fillpattern }) };
}

const unseen = (points) => ({
  ...joined([points]),
  name: "unseen",
  mode: "none",
  hoverinfo: "text",
});

// Plotly finds only points under the mouse, so each box gets some along its middle.
function boxPoints(frame, things) {
  const points = things
    .filter(isShown)
    .flatMap(({ box: [start, end, low, high], text, choice }) => {
      const [from, to] = [Math.max(start, page.times.start), Math.min(end, page.times.end)];
      const count = Math.max(1, Math.ceil((frame.x(to) - frame.x(from)) / HOVER_PIXELS));
      const time = (n) => from + ((n + 0.5) * (to - from)) / count;
      return Array.from({ length: count }, (_, n) => [time(n), (low + high) / 2, text, choice]);
    });
  return unseen(points);
}

// The ring around what is chosen, at [x, y] if it is on the chart.
function ring(point) {
  const marker = { symbol: "circle-open", size: 24, color: ink(), line: { width: 2 } };
  const [x, y] = point ? point.map((each) => [each]) : [[], []];
  return { name: "chosen", x, y, mode: "markers", marker, hoverinfo: "skip" };
}

const chosenMark = (marks) =>
  marks.find(({ violation }) => violation !== null && violation === page.choice.item?.violation);

// `position` gives a mark's [x, y], or nothing if it is off the chart. Marks on one spot are one.
function markTraces(marks, position) {
  const placed = marks.flatMap((mark) => {
    const point = isShown(mark) && position(mark);
    return point ? { ...mark, point } : [];
  });
  const spots = Map.groupBy(placed, ({ look, point }) => `${look} ${point}`);
  const merged = [...spots.values()].map(([first, ...others]) => {
    const item = page.plan.items[first.violation];
    const text = hoverText(item?.text ?? first.note, others.length && `and ${others.length} more`);
    return { ...first, text, choice: { who: first.who, when: first.time, item } };
  });
  return byLook(merged, (group, { color, symbol }) => ({
    ...joined([group.map(({ point, text, choice }) => [...point, text, choice])]),
    mode: "markers",
    marker: {
      color,
      symbol,
      opacity: 0.85,
      size: group.map(({ weight }) => 3 + 11 * Math.sqrt(weight)),
      line: { color: ink(), width: 1 },
    },
  }));
}

// Each label has a `text` and the `spots` [time, level] at which its middle may be.
// It takes the first at which it is inside the frame and clear of `obstacles` and earlier labels.
function labelTrace(frame, labels, obstacles = []) {
  const taken = obstacles.map(([time, level]) => ({
    x: frame.x(time),
    y: frame.y(level),
    half: 6,
  }));
  const kept = labels.flatMap(({ text, spots }) => {
    const half = textWidth(text, LABEL_PIXELS) / 2 + 1;
    for (const [time, level] of spots) {
      const [x, y] = [frame.x(time), frame.y(level)];
      const isInside =
        half <= x && x <= frame.width - half && LABEL_PIXELS / 2 < y && y < frame.height - 4;
      const clashes = (other) =>
        Math.abs(other.y - y) <= LABEL_PIXELS && Math.abs(other.x - x) < other.half + half;
      if (!isInside || taken.some(clashes)) continue;
      taken.push({ x, y, half });
      return [[time, level, asText(text)]];
    }
    return [];
  });
  const textfont = { size: LABEL_PIXELS, color: ink() };
  return { ...joined([kept]), name: "labels", mode: "text", textfont, hoverinfo: "skip" };
}

// What the other plan does differently. `key` tells when two things are the same.
function differing(others, own, key) {
  if (!others) return [];
  const isRun = ({ who, look }) => who && look !== "original" && look !== "cancelled";
  const known = new Set(own.filter(isRun).map(key));
  const found = others.filter((thing) => isRun(thing) && !known.has(key(thing)));
  return found.map((thing) => ({ ...thing, look: "other" }));
}
