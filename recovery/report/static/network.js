// A map that plays through time.

const PLAY_SECONDS = 40; // for the times in view
const FRAME_MILLISECONDS = 80;

// Where a course is at a time, as two places and the share of the way between them.
function progressAt({ times, places, notes }, time) {
  if (!(times[0] <= time && time <= times.at(-1))) return null;
  const last = times.findLastIndex((passed) => passed <= time);
  const next = Math.min(last + 1, times.length - 1);
  const share = (time - times[last]) / (times[next] - times[last] || 1);
  const ahead = places.slice(last).find((place) => place !== places[last]);
  return { from: places[last], to: places[next], ahead, share, note: notes[last] };
}

function networkView(chart, other) {
  const canvas = element("div");
  const at = (place) => chart.positions.get(place);
  const points = [...chart.positions.values()];
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const size = Math.max(...xs) - Math.min(...xs) || 1;
  const moving = chart.courses.filter(({ look }) => look !== "cancelled");
  const courses = [...moving, ...differing(other?.courses, chart.courses, courseKey)];
  const slider = element("input", {
    type: "range",
    step: "any",
    ariaLabel: "Time",
    oninput: paint,
  });
  const clock = element("output", { className: "clock" });
  const button = element("button", { onclick: () => (timer ? stop() : play()) }, "Play");
  let timer = null;

  // Each keeps to the right of its way, so that those who meet do not hide each other.
  function positionOf({ from, to, ahead, share }) {
    const [[x, y], [toX, toY], [onX, onY]] = [from, to, ahead ?? to].map(at);
    const aside = size / 90 / (Math.hypot(onX - x, onY - y) || 1);
    return [x + share * (toX - x) + aside * (onY - y), y + share * (toY - y) - aside * (onX - x)];
  }

  function vehicleTraces(time) {
    const running = courses.flatMap((course) => {
      const progress = progressAt(course, time);
      return progress ? { ...course, note: progress.note, point: positionOf(progress) } : [];
    });
    return byLook(running, (group, { color, symbol, dash }) => ({
      x: group.map(({ point }) => point[0]),
      y: group.map(({ point }) => point[1]),
      text: group.map(({ who }) => (dash || running.length > 60 ? "" : asText(who))),
      hovertext: group.map(({ who, note }) => hoverText(who, note)),
      customdata: group.map(({ who }) => who),
      mode: "markers+text",
      textposition: "bottom center",
      textfont: { size: 11 },
      marker: {
        color,
        symbol: symbol ?? "circle-open",
        size: group.map(({ who }) => (who === desk.who ? 20 : 12)),
        opacity: 1,
      },
    }));
  }

  function paint() {
    const time = slider.valueAsNumber;
    const reach = (desk.window[1] - desk.window[0]) / 20;
    const middle = (places) => [0, 1].map((n) => (at(places[0])[n] + at(places.at(-1))[n]) / 2);
    const zones = chart.zones.filter(({ start, end }) => start <= time && time < end);
    const traces = [
      ...byLook(zones, (group, { color, pattern }) => ({
        ...joined(group.map(({ places, note }) => places.map((p) => [...at(p), hoverText(note)]))),
        mode: "lines+markers",
        line: { color, width: 12, dash: pattern === "x" ? "solid" : "3px,3px" },
        marker: { color, size: 16 },
        opacity: 0.6,
      })),
      ...rails,
      ...markTraces(
        chart.marks,
        (mark) => Math.abs(mark.time - time) < reach && middle(mark.places),
      ),
      ...vehicleTraces(time),
    ];
    const isNew = !canvas.on;
    clock.value = timeText(Math.round(time / unit()) * unit());
    plot(canvas, traces, layout());
    if (isNew) chooseOnClick(canvas);
  }

  const unit = () => (desk.plan.axis.style === "number" ? 1 : 60 / desk.plan.axis.seconds);
  const stations = chart.labelled.map((place) => [...at(place), hoverText(place)]);
  const rails = [
    { ...joined([...chart.links.values()].map((ends) => ends.map(at))), hoverinfo: "skip" },
    { ...joined([stations]), mode: "markers", hoverinfo: "text", marker: { color: INK, size: 6 } },
  ].map((trace) => ({ ...trace, line: { color: PALETTE.grey, width: 3 }, showlegend: false }));
  const names = (stations.length > 80 ? [] : chart.labelled).map((place) => ({
    x: at(place)[0],
    y: at(place)[1],
    text: asText(place),
    textangle: -50,
    xanchor: "left",
    yanchor: "bottom",
    xshift: -4,
    yshift: 12,
    showarrow: false,
    font: { size: 11 },
  }));

  function layout() {
    const range = (all) => [Math.min(...all) - size / 25, Math.max(...all) + size / 7];
    const xaxis = { visible: false, range: range(xs) };
    const yaxis = { visible: false, range: range(ys), scaleanchor: "x" };
    return { ...chartFrame(), xaxis, yaxis, annotations: names, uirevision: "kept" };
  }

  function play() {
    const [start, end] = desk.window;
    if (slider.valueAsNumber >= end) slider.value = start;
    button.textContent = "Pause";
    timer = setInterval(() => {
      slider.valueAsNumber += ((end - start) * FRAME_MILLISECONDS) / (1000 * PLAY_SECONDS);
      if (slider.valueAsNumber >= end || !canvas.isConnected) stop();
      if (canvas.isConnected) paint();
    }, FRAME_MILLISECONDS);
  }

  function stop() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function draw() {
    stop();
    const [min, max] = desk.window;
    const time = canvas.on ? slider.value : min + (max - min) / 4;
    Object.assign(slider, { min, max, value: time });
    paint();
  }

  return { parts: [toolbar(button, clock, slider), canvas], draw };
}
