// The time axis, which all charts share: zooming in one zooms the others.

const MOST_TICKS = 12;
const DAY = 86400;
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
const DATE = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });

function timeText(time, between = " ") {
  const { style, seconds, zero } = desk.plan.axis;
  const total = Math.round((time - zero) * seconds);
  if (style === "number" || total < 0) return String(Math.round(time));
  const hours = Math.floor((style === "date" ? total % DAY : total) / 3600);
  const parts = [hours, Math.floor(total / 60) % 60, ...(total % 60 ? [total % 60] : [])];
  const clock = parts.map((part) => String(part).padStart(2, "0")).join(":");
  return style === "date" ? clock + between + DATE.format(total * 1000) : clock;
}

const periodText = (start, end) => `${timeText(start)} – ${timeText(end)}`;

function timeAxis() {
  const { style, seconds, zero } = desk.plan.axis;
  const [start, end] = desk.window;
  const axis = { range: [start, end], type: "linear", zeroline: false };
  if (style === "number") return { ...axis, tickformat: ",d" };
  const least = ((end - start) * seconds) / MOST_TICKS;
  const fitting = CLOCK_STEPS.find((step) => step >= Math.max(least, seconds));
  const step = (fitting ?? Math.ceil(least / DAY) * DAY) / seconds;
  const first = zero + Math.ceil((start - zero) / step) * step;
  const tickvals = Array.from({ length: (end - first) / step + 1 }, (_, n) => first + n * step);
  return { ...axis, tickvals, ticktext: tickvals.map((time) => timeText(time, "<br>")) };
}

// Draws a chart over time. A click chooses whom it hits, and a double click shows all times.
function plotOverTime(canvas, traces, layout) {
  const isNew = !canvas.on;
  const { now } = desk.plan;
  const present = { x0: now, x1: now, y0: 0, y1: 1, yref: "paper", line: { color: INK, width: 1 } };
  const label = {
    text: "now",
    textposition: "start",
    textangle: 0,
    yanchor: "bottom",
    xanchor: "left",
  };
  const isInView = now !== null && desk.window[0] <= now && now <= desk.window[1];
  const shapes = isInView ? [{ type: "line", ...present, label }] : [];
  plot(canvas, traces, { ...chartFrame(), xaxis: timeAxis(), shapes, ...layout });
  if (!isNew) return;
  chooseOnClick(canvas);
  canvas.on("plotly_relayout", (change) => {
    if ("xaxis.range[0]" in change) showTimes([change["xaxis.range[0]"], change["xaxis.range[1]"]]);
    else if (change["xaxis.autorange"] || change["xaxis.range"]) showTimes(desk.plan.span);
  });
}

// About what is left beside the names.
const plotWidth = (canvas) => canvas.clientWidth - 160;

function chartFrame() {
  return {
    height: 560,
    margin: { t: 40, r: 10, b: 30, l: 10 },
    hovermode: "closest",
    hoverlabel: { align: "left" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", uirevision: "kept" },
  };
}

function chooseOnClick(canvas) {
  canvas.on("plotly_click", ({ points: [{ customdata }] }) => customdata && choose(customdata));
}
