// A chart's canvas: its size, its axes, and what the mouse does on it.

const NAME_PIXELS = 11;
const WIDEST_NAMES = 0.24; // of the canvas
const WHEEL_ZOOM = 1.25;
const WHEEL_SHIFT = 0.2;
const UP_AND_DOWN = [
  ["▲", "Up"],
  ["▼", "Down"],
];
const RULER = document.createElement("canvas").getContext("2d");

function textWidth(text, pixels) {
  RULER.font = `${pixels}px system-ui, sans-serif`;
  return RULER.measureText(text).width;
}

// A name that is too wide loses its middle, since both ends tell it from its neighbours.
function shortened(name, width) {
  const kept = Math.floor((name.length * width) / textWidth(name, NAME_PIXELS));
  if (kept >= name.length) return name;
  const half = Math.max(1, Math.floor(kept / 2) - 1);
  return `${name.slice(0, half)}…${name.slice(-half)}`;
}

// It fills the room that is left, and is drawn again when that changes.
// `across` and `down` are the extents of its axes.
class Canvas {
  constructor(across, down) {
    Object.assign(this, { across, down, drawnSize: "", notches: 0 });
    this.element = element("div", { className: "canvas" });
    this.key = element("div", { className: "key" });
    const isStale = () => this.element.isConnected && this.size.join() !== this.drawnSize;
    new ResizeObserver(() => isStale() && redraw()).observe(this.element);
  }

  get parts() {
    return [this.key, this.element];
  }

  get size() {
    return [this.element.clientWidth, this.element.clientHeight];
  }

  // The room inside the axes, beside these names; and a time's and a level's pixels within it.
  frame(names) {
    const widest = Math.max(0, ...names.map((name) => textWidth(name, NAME_PIXELS)));
    const l = Math.min(widest, WIDEST_NAMES * this.size[0]) + 12;
    const margin = { l, r: 18, t: 16, b: page.plan.axis.style === "date" ? 34 : 20, pad: 2 };
    const width = Math.max(1, this.size[0] - margin.l - margin.r);
    const height = Math.max(1, this.size[1] - margin.t - margin.b);
    const pixels = (extent, room) => (value) => ((value - extent.start) * room) / extent.size;
    return { margin, width, height, x: pixels(this.across, width), y: pixels(this.down, height) };
  }

  // The vertical axis. Of `names`, each [name, level], the earlier get their tick where room is short.
  namedAxis(frame, names) {
    const ticks = [];
    for (const [name, level] of names) {
      const isClear = ([, other]) => Math.abs(frame.y(other) - frame.y(level)) >= NAME_PIXELS - 1;
      if (this.down.overlaps(level) && ticks.every(isClear)) ticks.push([name, level]);
    }
    return {
      range: this.down.range.reverse(),
      tickvals: ticks.map(([, level]) => level),
      ticktext: ticks.map(([name]) => asText(shortened(name, frame.margin.l - 11))),
      tickfont: { size: NAME_PIXELS },
      automargin: false,
      zeroline: false,
    };
  }

  // Draws a chart over time, with the present as a line.
  plotOverTime(frame, traces, { xaxis, annotations = [], ...layout }) {
    const { now } = page.plan;
    const isInView = now !== null && page.times.overlaps(now);
    const line = { color: ink(), width: 1 };
    const present = { type: "line", x0: now, x1: now, y0: 0, y1: 1, yref: "paper", line };
    const label = { text: "now", x: now, y: 1, yref: "paper", yanchor: "bottom", showarrow: false };
    this.plot(traces, {
      margin: frame.margin,
      xaxis: { ...timeAxis(frame.width), automargin: false, ...xaxis },
      shapes: isInView ? [present] : [],
      annotations: [
        ...annotations,
        ...(isInView ? [{ ...label, font: { size: NAME_PIXELS } }] : []),
      ],
      ...layout,
    });
  }

  plot(traces, layout) {
    const isNew = !this.drawnSize;
    const [width, height] = this.size.map((pixels) => Math.max(pixels, 10));
    const hoverlabel = { align: "left", bgcolor: "#2b323d", font: { color: "#fff", size: 12 } };
    const shared = { width, height, showlegend: false, hovermode: "closest", hoverlabel };
    const options = { responsive: false, displayModeBar: false, doubleClick: false };
    this.drawnSize = this.size.join();
    this.margin = layout.margin;
    plot(this.element, traces, { ...shared, ...layout }, options);
    if (isNew) this.listen();
  }

  listen() {
    const { element: chart, across, down } = this;
    chart.on("plotly_click", ({ points: [{ customdata }] }) => customdata && choose(customdata));
    chart.on("plotly_doubleclick", () => {
      across.reset();
      down.reset();
      redraw();
    });
    chart.on("plotly_relayout", (change) => {
      const isChanged = (axis) => Object.keys(change).some((key) => key.startsWith(axis));
      const dragged = (axis) => chart.layout[axis].range.toSorted((a, b) => a - b);
      if (isChanged("xaxis")) across.zoomTo(...dragged("xaxis"));
      if (isChanged("yaxis")) down.zoomTo(...dragged("yaxis"));
      redraw();
    });
    chart.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
  }

  // The wheel zooms about the mouse. With Shift it moves up and down, and sideways it moves across.
  turnWheel(event) {
    event.preventDefault();
    const { across, margin } = this;
    const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    const notches = clamped((isSideways ? event.deltaX : event.deltaY) / 100, -1, 1);
    const x = event.clientX - this.element.getBoundingClientRect().left - margin.l;
    const share = x / (this.size[0] - margin.l - margin.r);
    if (event.shiftKey || share < 0) this.scroll(notches);
    else if (isSideways) across.shift(notches * WHEEL_SHIFT);
    else this.zoom(WHEEL_ZOOM ** notches, across.start + share * across.size);
    cancelAnimationFrame(this.comingFrame);
    this.comingFrame = requestAnimationFrame(redraw);
  }

  // A touchpad sends small parts of a notch, which would each round to no row at all.
  scroll(notches) {
    this.notches += notches;
    if (Math.abs(this.notches) < 0.5) return;
    this.down.shift(Math.sign(this.notches) * WHEEL_SHIFT);
    this.notches = 0;
  }

  zoom(factor, about) {
    this.across.zoom(factor, about);
  }
}

// A view serves all the page's plans, so that a switch keeps what is in view. This prepares each
// plan's chart, beside the other plan's, and returns a function that gives the open one.
function preparedEach(charts, prepare) {
  const prepared = [];
  return () => (prepared[page.number] ??= prepare(charts[page.number], charts[1 - page.number]));
}
