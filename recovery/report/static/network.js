// A map that plays through time.

const PLAY_SECONDS = 40; // for the times in view
const FRAME_MILLISECONDS = 80;
const LONGEST_NAME = 130; // pixels
const MAP_MARGIN = { l: 0, r: 0, t: 0, b: 0 };

// A map zooms along both axes at once.
class MapCanvas extends Canvas {
  zoom(factor, about) {
    super.zoom(factor, about);
    this.down.zoom(factor);
  }

  get scale() {
    return Math.min(this.size[0] / this.across.size, this.size[1] / this.down.size);
  }

  frame() {
    const [width, height] = this.size;
    const offset = ({ start, end }, value) => (value - (start + end) / 2) * this.scale;
    const x = (value) => width / 2 + offset(this.across, value);
    const y = (value) => height / 2 - offset(this.down, value);
    return { width, height, x, y };
  }
}

// The slanted names of the stations, but for those that are too close to one that has its name.
function stationNames(stations, scale) {
  const named = [];
  for (const [x, y, name] of stations) {
    // Names slant by 50°, so what counts is how far apart they are across that, and along it.
    const isClear = (other) => {
      const [right, up] = [scale * (x - other.x), scale * (y - other.y)];
      const [aside, along] = [0.77 * right - 0.64 * up, 0.64 * right + 0.77 * up];
      return Math.abs(aside) > NAME_PIXELS || Math.abs(along) > LONGEST_NAME;
    };
    if (named.every(isClear)) named.push({ x, y, text: asText(shortened(name, LONGEST_NAME)) });
  }
  const slant = { textangle: -50, xanchor: "left", yanchor: "bottom", xshift: -4, yshift: 27 };
  return named.map((name) => ({
    ...name,
    ...slant,
    showarrow: false,
    font: { size: NAME_PIXELS },
  }));
}

function networkView(charts) {
  const open = preparedEach(charts, ({ courses, zones, marks }, other) => {
    const moving = courses.filter(({ look }) => look !== "cancelled");
    const placed = marks.filter(({ places }) => places.length);
    return {
      zones: zones.filter(({ look }) => look !== "lifted"),
      links: charts[0].links,
      marks: placed,
      courses: [...moving, ...differing(other?.courses, courses, courseKey)],
    };
  });
  const [{ positions, links, labelled: labelledPlaces }] = charts;
  const at = (place) => positions.get(place);
  const [xs, ys] = [0, 1].map((axis) => [
    0,
    ...[...positions.values()].map((point) => point[axis]),
  ]);
  const size = Math.max(...xs) - Math.min(...xs) || 1;
  const [across, down] = [xs, ys].map((all) => {
    const whole = [Math.min(...all) - size / 25, Math.max(...all) + size / 7];
    return new Extent(whole, (whole[1] - whole[0]) / 20);
  });
  const canvas = new MapCanvas(across, down);
  const slider = element("input", { type: "range", step: "any", ariaLabel: "Time" });
  const clock = element("output", { className: "clock" });
  const player = button("Play", () => (timer ? stop() : play()));
  const stations = labelledPlaces.map((place) => [...at(place), place]);
  let time = page.times.start + page.times.size / 4;
  let timer = null;

  // Each keeps to the right of its way, so that those who meet do not hide each other.
  function positionOf({ from, to, ahead, share }) {
    const [[x, y], [toX, toY], [onX, onY]] = [from, to, ahead ?? to].map(at);
    const aside = 9 / canvas.scale / (Math.hypot(onX - x, onY - y) || 1);
    return [x + share * (toX - x) + aside * (onY - y), y + share * (toY - y) - aside * (onX - x)];
  }

  // A train's name stands on its side of the line.
  function vehicleLabel({ who, point: [x, y], from, to, ahead }) {
    const side = at(ahead ?? to)[0] < at(from)[0] ? 1 : -1;
    return { text: who, spots: [[x, y + (side * 12) / canvas.scale]] };
  }

  function vehicleTraces() {
    const running = open().courses.flatMap((course) => {
      const progress = isShown(course) && progressAt(course, time);
      return progress ? { ...course, ...progress, point: positionOf(progress) } : [];
    });
    const others = running.filter(({ who, look }) => who && !UNNAMED.includes(look));
    const named = [...running.filter(isChosenCourse), ...others];
    const point = ({ who, note, point }) => [
      ...point,
      hoverText(who, note),
      who && { who, when: time },
    ];
    const vehicles = byLook(running, (group, { color, symbol }) => ({
      ...joined([group.map(point)]),
      mode: "markers",
      marker: {
        color,
        symbol: symbol ?? "circle-open",
        size: group.map((course) => (isChosenCourse(course) ? 18 : 11)),
        opacity: 1,
      },
    }));
    return [...vehicles, labelTrace(canvas.frame(), named.map(vehicleLabel))];
  }

  function lineTraces() {
    const zones = open().zones.filter(({ start, end }) => start <= time && time < end);
    const dots = joined([stations.map(([x, y, name]) => [x, y, hoverText(name)])]);
    const rails = joined([...links.values()].map((ends) => ends.map(at)));
    return [
      ...byLook(zones, (group, { color, pattern }) => ({
        ...joined(group.map(({ places, note }) => places.map((p) => [...at(p), hoverText(note)]))),
        mode: "lines+markers",
        line: { color, width: 12, dash: pattern === "x" ? "solid" : "3px,3px" },
        marker: { color, size: 16 },
        opacity: 0.6,
      })),
      { ...rails, hoverinfo: "skip", line: { color: PALETTE.grey, width: 3 } },
      { ...dots, mode: "markers", hoverinfo: "text", marker: { color: ink(), size: 6 } },
    ];
  }

  function paint() {
    const { style, seconds } = page.plan.axis;
    const minute = style === "number" ? 1 : 60 / seconds;
    const middle = (places) => [0, 1].map((n) => (at(places[0])[n] + at(places.at(-1))[n]) / 2);
    const position = (mark) =>
      Math.abs(mark.time - time) < page.times.size / 20 && middle(mark.places);
    slider.value = time;
    clock.value = timeText(Math.round(time / minute) * minute);
    canvas.plot([...lineTraces(), ...markTraces(open().marks, position), ...vehicleTraces()], {
      margin: MAP_MARGIN,
      dragmode: "pan",
      xaxis: { visible: false, range: across.range },
      yaxis: { visible: false, range: down.range, scaleanchor: "x" },
      annotations: stationNames(stations, canvas.scale),
    });
  }

  function play() {
    if (time >= page.times.end) time = page.times.start;
    player.textContent = "Pause";
    timer = setInterval(() => {
      time += (page.times.size * FRAME_MILLISECONDS) / (1000 * PLAY_SECONDS);
      if (time >= page.times.end || !slider.isConnected) stop();
      if (slider.isConnected) paint();
    }, FRAME_MILLISECONDS);
  }

  function stop() {
    clearInterval(timer);
    timer = null;
    player.textContent = "Play";
  }

  function draw() {
    const { courses, zones, marks } = open();
    drawKey(canvas.key, { box: looksOf(zones), mark: looksOf([...courses, ...marks]) });
    Object.assign(slider, { min: page.times.start, max: page.times.end });
    time = clamped(time, page.times.start, page.times.end);
    paint();
  }

  function follow() {
    const chosen = chosenProgress(open());
    if (!chosen) return;
    stop();
    page.times.reveal((time = chosen.time));
    across.reveal(at(chosen.from)[0]);
    down.reveal(at(chosen.from)[1]);
  }

  slider.oninput = () => {
    time = slider.valueAsNumber;
    paint();
  };
  const zooming = (factor) => () => {
    canvas.zoom(factor);
    paint();
  };
  const zoom = element(
    "span",
    { className: "zoom" },
    element("span", {}, "Map"),
    symbolButton("−", "Map: zoom out", zooming(ZOOM_FACTOR)),
    symbolButton("+", "Map: zoom in", zooming(1 / ZOOM_FACTOR)),
  );
  return { parts: [toolbar(player, clock, slider, zoom), ...canvas.parts], draw, follow };
}
