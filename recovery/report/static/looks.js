// How each look is drawn, from back to front, and the key to them. No two differ by colour alone.
// A look with no colour has that of the text.

const LOOKS = {
  closed: { color: PALETTE.red, pattern: "x", opacity: "22", name: "closed" },
  lifted: { color: PALETTE.red, name: "lifted" },
  restricted: { color: PALETTE.sky, pattern: ".", opacity: "22", name: "restricted" },
  window: { color: PALETTE.sky, opacity: "66", name: "window" },
  absent: { color: PALETTE.red, pattern: "x", opacity: "22", name: "absent" },
  standby: { color: PALETTE.sky, opacity: "66", name: "standby" },
  hotel: { color: PALETTE.sky, pattern: ".", opacity: "22", name: "hotel" },
  duty: { color: PALETTE.grey, opacity: "22", name: "duty" },
  margin: { color: PALETTE.green, name: "margin left" },
  lost: { color: PALETTE.red, pattern: "x", opacity: "22", name: "lost to the disruption" },
  used: { color: PALETTE.sky, opacity: "88", name: "used" },
  full: { color: PALETTE.orange, pattern: "/", opacity: "cc", name: "at the limit" },
  over: { color: PALETTE.red, pattern: "x", opacity: "cc", name: "over the limit" },
  limit: { width: 1.5, name: "limit" },
  assumed: { color: PALETTE.grey, pattern: ".", opacity: "22", name: "assumed" },
  dropped: { color: PALETTE.purple + "55", width: 7 },
  original: { color: PALETTE.grey, dash: "dot", width: 1.3, name: "as published" },
  other: { color: PALETTE.purple, dash: "dashdot", width: 2 },
  usual: {
    color: PALETTE.blue,
    onDark: PALETTE.sky,
    width: 1,
    symbol: "circle",
    opacity: "44",
    name: "on time",
  },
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
  changed_and_late: {
    color: PALETTE.green,
    fill: PALETTE.orange,
    pattern: "x",
    opacity: "66",
    name: "changed and late",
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
    dash: "longdash",
    width: 2,
    symbol: "square-open",
    pattern: "|",
    opacity: "22",
    name: "empty run",
  },
  bus: { color: PALETTE.purple, dash: "dot", width: 1.5, symbol: "square", name: "bus" },
  turn: {
    color: PALETTE.sky,
    width: 5,
    symbol: "triangle-right",
    pattern: "-",
    opacity: "66",
    name: "turn-round",
  },
  skip: { color: PALETTE.yellow, symbol: "hexagon", name: "skipped stop" },
  chance: { color: PALETTE.purple, symbol: "circle", name: "forecast of likely changes" },
  incident: { color: PALETTE.red, symbol: "star", name: "incident" },
  violation: { color: PALETTE.red, symbol: "x", name: "violation" },
};
const GLYPHS = {
  circle: "●",
  "circle-open": "○",
  diamond: "◆",
  square: "■",
  "square-open": "□",
  cross: "✚",
  x: "✖",
  star: "★",
  hexagon: "⬢",
  "triangle-right": "▶",
};
const HATCH_ANGLES = { "/": [135], "\\": [45], x: [45, 135], "|": [90], "-": [0], "+": [0, 90] };

function styleOf(look) {
  const style = LOOKS[look];
  return { ...style, color: (isDark() && style.onDark) || style.color || ink() };
}

function nameOf(look) {
  if (look === "other") return `in ${page.other.name}`;
  if (look === "dropped") return `not run in ${page.other.name}`;
  return page.plan.legend.get(look) ?? LOOKS[look].name;
}

// The CSS of a sample of each shape.
const SWATCHES = {
  line: ({ color, dash, width }) =>
    `border-top: ${Math.ceil(width)}px ${dash === "dot" ? "dotted" : dash ? "dashed" : "solid"} ${color}`,
  box({ color, fill = color, pattern, opacity }) {
    const hatch = (angle) => `repeating-linear-gradient(${angle}deg, ${color} 0 1px, #0000 0 5px),`;
    const dots = pattern === "." ? `radial-gradient(${color} 1px, #0000 0) 0 0 / 5px 5px,` : "";
    const layers = HATCH_ANGLES[pattern]?.map(hatch).join("") ?? dots;
    const edge = `height: .8rem; border: 1px ${opacity ? "solid" : "dashed"} ${color}`;
    return `${edge}; background: ${layers} ${fill}${opacity ?? "00"}`;
  },
  mark: ({ color }) => `color: ${color}`,
};

const looksOf = (things) => new Set(things.map(({ look }) => look));

// The key to a chart's looks, which are given by shape. A click on one hides or shows it.
function drawKey(key, looksByShape, name = nameOf) {
  const shapes = Object.entries(looksByShape);
  const entries = Object.keys(LOOKS).flatMap((look) => {
    const [shape] = shapes.find(([, looks]) => looks.has(look)) ?? [];
    if (!shape) return [];
    const style = styleOf(look);
    const glyph = shape === "mark" ? GLYPHS[style.symbol ?? "circle-open"] : "";
    const css = SWATCHES[shape](style);
    const swatch = element("span", {
      className: `swatch ${shape}`,
      style: css,
      ariaHidden: "true",
    });
    swatch.append(glyph);
    const onclick = () => {
      if (!page.hidden.delete(look)) page.hidden.add(look);
      redraw();
    };
    const ariaPressed = String(!page.hidden.has(look));
    return element("button", { onclick, ariaPressed, title: "Show or hide" }, swatch, name(look));
  });
  key.replaceChildren(...entries);
}
