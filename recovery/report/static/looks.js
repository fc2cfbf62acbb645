// How each look is drawn. No two differ by colour alone. All things of one look make one trace.

const LOOKS = {
  closed: { color: PALETTE.red, pattern: "x", opacity: "22", name: "closed" },
  restricted: { color: PALETTE.sky, pattern: ".", opacity: "22", name: "restricted" },
  window: { color: PALETTE.sky, opacity: "66", name: "window" },
  absent: { color: PALETTE.red, pattern: "x", opacity: "22", name: "absent" },
  standby: { color: PALETTE.sky, opacity: "66", name: "standby" },
  hotel: { color: PALETTE.sky, pattern: ".", opacity: "22", name: "hotel" },
  duty: { color: PALETTE.grey, opacity: "22", name: "duty" },
  margin: { color: PALETTE.green, name: "margin left" },
  assumed: { color: PALETTE.grey, pattern: ".", opacity: "22", name: "assumed" },
  dropped: { color: PALETTE.purple + "55", width: 7 },
  original: { color: PALETTE.grey, dash: "dot", width: 1.3, name: "original" },
  other: { color: PALETTE.purple, dash: "dashdot", width: 2 },
  usual: { color: PALETTE.blue, width: 1, symbol: "circle", opacity: "44", name: "on time" },
  late: {
    color: PALETTE.orange,
    width: 2.6,
    symbol: "diamond",
    pattern: "/",
    opacity: "66",
    name: "late",
  },
  changed: {
    color: PALETTE.green,
    width: 1.8,
    symbol: "square",
    pattern: "\\",
    opacity: "44",
    name: "changed",
  },
  new: {
    color: PALETTE.purple,
    width: 1.8,
    symbol: "cross",
    pattern: "+",
    opacity: "55",
    name: "new",
  },
  early: { color: PALETTE.yellow, pattern: "|", opacity: "aa", name: "early" },
  rerouted: { color: PALETTE.red, pattern: "-", opacity: "44", name: "rerouted" },
  empty: { color: PALETTE.purple, opacity: "11", name: "empty" },
  deadhead: { color: PALETTE.purple, pattern: "-", opacity: "44", name: "new deadhead" },
  excess: { color: PALETTE.red, opacity: "ff", name: "over the limit" },
  cancelled: { color: PALETTE.red, dash: "dash", width: 1.6, opacity: "ff", name: "cancelled" },
  empty_run: {
    color: INK,
    dash: "longdash",
    width: 2,
    symbol: "square-open",
    pattern: "|",
    opacity: "22",
    name: "empty run",
  },
  turn: {
    color: PALETTE.sky,
    width: 5,
    symbol: "triangle-right",
    pattern: "-",
    opacity: "66",
    name: "turn-round",
  },
  skip: { color: PALETTE.yellow, symbol: "hexagon", name: "skipped stop" },
  chance: { color: PALETTE.purple, symbol: "circle", name: "SAPI's probability" },
  incident: { color: PALETTE.red, symbol: "star", name: "incident" },
  violation: { color: PALETTE.red, symbol: "x", name: "violation" },
};
const UNLISTED = { hoverinfo: "skip", showlegend: false };
const PIXELS_PER_LETTER = 6.2;
const HOVER_LINE = /(.{1,70})(?:\s+|$)/g;

// Lines of text for a hover label, none of them too long.
function hoverText(...lines) {
  const wrapped = (line) => line.replace(HOVER_LINE, "$1\n").split("\n");
  return lines.filter(Boolean).flatMap(wrapped).filter(Boolean).map(asText).join("<br>");
}

function nameOf(look) {
  if (look === "other") return asText(desk.other.name);
  if (look === "dropped") return asText(`not run in ${desk.other.name}`);
  return asText(desk.plan.legend.get(look) ?? LOOKS[look].name);
}

// Makes a trace for each look that any of the things has, from back to front.
function byLook(things, traceOf) {
  const groups = Map.groupBy(things, ({ look }) => look);
  return Object.keys(LOOKS).flatMap((look) => {
    if (!groups.has(look)) return [];
    const shared = { name: nameOf(look), uid: look, legendgroup: look, hoverinfo: "text" };
    return { ...shared, ...traceOf(groups.get(look), LOOKS[look]) };
  });
}

// A look that is both a line and a mark is listed once, and a click there hides both.
function listedOnce(traces) {
  const isRepeat = (trace, at) =>
    trace.legendgroup && traces.findIndex((own) => own.legendgroup === trace.legendgroup) < at;
  return traces.map((trace, at) => (isRepeat(trace, at) ? { ...trace, showlegend: false } : trace));
}

// Joins runs of points, each [x, y, hover text, who], with a gap after each run.
function joined(runs) {
  const points = runs.flatMap((run) => [...run, [null, null]]);
  const column = (at) => points.map((point) => point[at]);
  return { x: column(0), y: column(1), text: column(2), customdata: column(3), mode: "lines" };
}

// Each box is [start, end, low, high]. A look without an opacity is an outline.
function boxes(list, { color, pattern, opacity }) {
  const corners = ([a, b, low, high]) => [
    [a, low],
    [b, low],
    [b, high],
    [a, high],
    [a, low],
  ];
  const { x, y } = joined(list.map(corners));
  const outline = { x, y, mode: "lines", hoverinfo: "skip", line: { color, width: 1 } };
  if (!opacity) return { ...outline, line: { color, dash: "3px,2px", width: 1.3 } };
  const fillcolor = color + opacity;
  const fillpattern = {
    shape: pattern,
    bgcolor: fillcolor,
    fgcolor: `${color}99`,
    size: 8,
    solidity: 0.15,
  };
  return { ...outline, fill: "toself", fillcolor, ...(pattern && { fillpattern }) };
}

// A box has no points inside it to hover over, so these are added, unseen.
function hoverPoints(things) {
  const [first, last] = desk.window;
  const runs = things.map(({ start, end, level, text, who }) => {
    const [from, to] = [Math.max(start, first), Math.min(end, last)];
    const count = Math.max(1, Math.ceil((60 * (to - from)) / (last - first)));
    const time = (n) => from + ((n + 0.5) * (to - from)) / count;
    return Array.from({ length: count }, (_, n) => [time(n), level, text, who]);
  });
  const hoverlabel = { bgcolor: "#333", font: { color: "#fff" } };
  return { ...joined(runs), mode: "none", hoverinfo: "text", showlegend: false, hoverlabel };
}

// `position` gives a mark's [x, y], or nothing if it is off the chart.
function markTraces(marks, position) {
  const shown = marks.filter((mark) => (desk.chances || mark.look !== "chance") && position(mark));
  return byLook(shown, (group, { color, symbol }) => ({
    uid: `mark-${group[0].look}`,
    x: group.map((mark) => position(mark)[0]),
    y: group.map((mark) => position(mark)[1]),
    text: group.map(({ note }) => hoverText(note)),
    customdata: group.map(({ who }) => who),
    mode: "markers",
    marker: {
      color,
      symbol,
      opacity: 0.85,
      size: group.map(({ weight }) => 3 + 12 * Math.sqrt(weight)),
      line: { color: INK, width: 1 },
    },
  }));
}

// Labels, each [time, level, text], but for those that would run into the one before.
function labelTrace(labels, width, details) {
  const perLetter = (PIXELS_PER_LETTER * (desk.window[1] - desk.window[0])) / width;
  const taken = new Map();
  const kept = labels
    .toSorted(([a], [b]) => a - b)
    .flatMap(([time, level, text]) => {
      if (time < taken.get(level)) return [];
      taken.set(level, time + perLetter * (text.length + 1));
      return [[time, level, asText(text)]];
    });
  const font = { size: 10, color: INK };
  return { ...joined([kept]), mode: "text", textfont: font, ...UNLISTED, ...details };
}

// What the other plan does differently. `key` tells when two things are the same.
function differing(others, own, key) {
  if (!others) return [];
  const isRun = ({ who, look }) => who && look !== "original" && look !== "cancelled";
  const known = new Set(own.filter(isRun).map(key));
  const found = others.filter((thing) => isRun(thing) && !known.has(key(thing)));
  return found.map((thing) => ({ ...thing, look: "other" }));
}
