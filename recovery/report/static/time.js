// Writing times, and the time axis that all charts share.

const PIXELS_PER_TICK = 64;
const DAY = 86400;
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];

// Such as "7 Sep", out of "Mon, 07 Sep 2009 00:00:00 GMT".
const dateText = (seconds) => new Date(seconds * 1000).toUTCString().slice(5, 11).replace(/^0/, "");

// A time's clock, and its date if the axis has dates.
function timeParts(time) {
  const { style, seconds, zero } = page.plan.axis;
  const total = Math.round((time - zero) * seconds);
  if (style === "number" || total < 0) return [String(Math.round(time))];
  const hours = Math.floor((style === "date" ? total % DAY : total) / 3600);
  const parts = [hours, Math.floor(total / 60) % 60, ...(total % 60 ? [total % 60] : [])];
  const clock = parts.map((part) => String(part).padStart(2, "0")).join(":");
  return style === "date" ? [clock, dateText(total)] : [clock];
}

const timeText = (time) => timeParts(time).join(" ");
const periodText = (start, end) => `${timeText(start)} – ${timeText(end)}`;

// A date stands under the first tick of its day.
function timeAxis(width) {
  const { style, seconds, zero } = page.plan.axis;
  const { start, end, size, range } = page.times;
  const axis = { range, type: "linear", zeroline: false, tickangle: 0 };
  if (style === "number") return { ...axis, tickformat: "d" };
  const least = (size * seconds * PIXELS_PER_TICK) / width;
  const fitting = CLOCK_STEPS.find((step) => step >= Math.max(least, seconds));
  const step = (fitting ?? Math.ceil(least / DAY) * DAY) / seconds;
  const first = zero + Math.ceil((start - zero) / step) * step;
  const tickvals = Array.from({ length: (end - first) / step + 1 }, (_, n) => first + n * step);
  const ticktext = tickvals
    .map(timeParts)
    .map(([clock, date], at, all) => (date === all[at - 1]?.[1] ? clock : `${clock}<br>${date}`));
  return { ...axis, tickvals, ticktext };
}
