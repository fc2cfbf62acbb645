// Place against time, along a corridor.

const NAMED = ["late", "cancelled", "empty_run", "changed"];
const UNNAMED = ["original", "turn", "dropped", "other"];
const MOST_NAMED = 60; // more names in view would hide the lines
const CORRIDOR_MARGIN = 0.025;

const courseKey = ({ who, times, places }) => JSON.stringify([who, times, places]);
const isChosenCourse = ({ who, look }) => who && who === page.choice.who && !UNNAMED.includes(look);
const markKey = ({ look, places, time }) => JSON.stringify([look, places, time]);

// The other plan's things of some looks that this one lacks, with a look of their own.
function onlyOthers(others = [], own, key, looks, look) {
  const isWanted = (thing) => looks.includes(thing.look);
  const known = new Set(own.filter(isWanted).map(key));
  const found = others.filter((thing) => isWanted(thing) && !known.has(key(thing)));
  return found.map((thing) => ({ ...thing, look }));
}

// Where a course is at a time, as two places and the share of the way between them.
function progressAt({ times, places, notes }, time) {
  if (!(times[0] <= time && time <= times.at(-1))) return null;
  const last = times.findLastIndex((passed) => passed <= time);
  const next = time === times[last] ? last : Math.min(last + 1, times.length - 1);
  const share = (time - times[last]) / (times[next] - times[last] || 1);
  const ahead = places.slice(last).find((place) => place !== places[last]);
  return { from: places[last], to: places[next], ahead, share, note: notes[last] };
}

// Where the chosen violation or section is, or the chosen train as near as may be to the time.
function chosenProgress({ marks, courses, links }) {
  const { who, when } = page.choice;
  const mark = chosenMark(marks);
  const places = mark?.places ?? links.get(who);
  if (places) return { time: when, from: places[0], to: places.at(-1), share: 0.5 };
  const own = courses.filter(isChosenCourse);
  const nearest = ({ times }) => clamped(when, times[0], times.at(-1));
  const course = leastBy(own, (each) => Math.abs(nearest(each) - when));
  return course && { time: nearest(course), ...progressAt(course, nearest(course)) };
}

// The parts of a course that lie on the corridor.
function runsAlong(corridor, { who, times, places, notes, pins }) {
  const runs = [[]];
  places.forEach((place, at) => {
    if (!corridor.has(place)) return runs.at(-1).length && runs.push([]);
    const text = hoverText(`${who && `${who} at `}${place}, ${timeText(times[at])}`, notes[at]);
    const choice = who && { who, when: times[at], pins: pins?.[at] };
    runs.at(-1).push([times[at], corridor.get(place), text, choice]);
  });
  return runs.filter((run) => run.length > 1);
}

// Points in view between those of a run, each of which stands for the nearer of its neighbours.
function pointsBetween(frame, run) {
  return run.slice(1).flatMap((end, at) => {
    const start = run[at];
    if (!page.times.overlaps(start[0], end[0])) return [];
    const pixels = Math.hypot(
      frame.x(end[0]) - frame.x(start[0]),
      frame.y(end[1]) - frame.y(start[1]),
    );
    const count = Math.min(Math.ceil(pixels / HOVER_PIXELS), 200);
    return Array.from({ length: count - 1 }, (_, n) => {
      const share = (n + 1) / count;
      const between = (axis) => start[axis] + share * (end[axis] - start[axis]);
      return [between(0), between(1), ...(share < 0.5 ? start : end).slice(2)];
    });
  });
}

function zoneTraces(frame, corridor, zones) {
  const margin = [...corridor.values()].at(-1) / 120;
  const placed = zones.flatMap((zone) => {
    const levels = zone.places.map((place) => corridor.get(place));
    if (levels.includes(undefined) || !page.times.overlaps(zone.start, zone.end)) return [];
    const [a, b] = levels.length > 1 ? levels : [levels[0] - margin, levels[0] + margin];
    const text = hoverText(zone.note, periodText(zone.start, zone.end));
    return { ...zone, box: [zone.start, zone.end, a, b], text };
  });
  return [...byLook(placed, boxes), boxPoints(frame, placed)];
}

// Each course has its `runs`. The chosen train is drawn over the others, which fade.
function courseTraces(frame, courses) {
  const own = courses.filter(({ who }) => who && who === page.choice.who);
  const stroke =
    (more, opacity) =>
    (group, { color, dash, width }) => ({
      ...joined(group.flatMap(({ runs }) => runs)),
      line: { color, dash, width: width + more },
      opacity,
    });
  const runs = courses.flatMap((course) => course.runs);
  return [
    ...byLook(courses, stroke(0, own.length ? 0.6 : 1)),
    ...byLook(own, stroke(1.5, 1)),
    unseen(runs.flatMap((run) => pointsBetween(frame, run))),
  ];
}

// Names the chosen train and those that do not run as planned, each beside a point of its line.
function courseLabels(frame, courses, obstacles) {
  const above = 7 / (frame.y(1) - frame.y(0)); // clear of a wait at that place
  const others = courses.filter(({ look, runs }) => runs.length && NAMED.includes(look));
  const named = [...courses.filter(isChosenCourse), ...(others.length > MOST_NAMED ? [] : others)];
  const labels = [...Map.groupBy(named, ({ who }) => who)].map(([who, own]) => {
    const aside = ((textWidth(who, LABEL_PIXELS) / 2 + 4) * page.times.size) / frame.width;
    const points = own.flatMap(({ runs }) => runs.flat());
    const after = points.map(([time, level]) => [time + aside, level - above]).reverse();
    const before = points.slice(0, 1).map(([time, level]) => [time - aside, level - above]);
    return { text: who, spots: [...after.slice(0, 1), ...before, ...after] };
  });
  return labelTrace(frame, labels, obstacles);
}

function linesView(charts) {
  const open = preparedEach(charts, (chart, other) => ({
    links: chart.links,
    zones: chart.zones,
    courses: [
      ...chart.courses,
      ...differing(other?.courses, chart.courses, courseKey),
      ...onlyOthers(other?.courses, chart.courses, courseKey, ["cancelled"], "dropped"),
    ],
    marks: [
      ...chart.marks,
      ...onlyOthers(other?.marks, chart.marks, markKey, ["turn", "skip"], "other"),
    ],
  }));
  const corridors = new Map(charts.flatMap((chart) => [...chart.corridors]));
  const levels = new Extent([0, 1], 0);
  const canvas = new Canvas(page.times, levels);
  const zoom = zoomButtons("Places", levels, redraw, UP_AND_DOWN, 0.5);
  const onlyChanged = checkbox(false, redraw);
  const choice = menu([...corridors.keys()], () => {
    showCorridor(choice.value);
    redraw();
  });
  const corridor = () => corridors.get(choice.value) ?? new Map();

  function showCorridor(name) {
    choice.value = name;
    const length = [...corridor().values()].at(-1) ?? 1;
    levels.reset([-CORRIDOR_MARGIN * length, (1 + CORRIDOR_MARGIN) * length]);
    levels.least = length / Math.max(corridor().size, 4);
  }

  // What has no place lies on top. What is off the corridor has no level.
  function levelOf({ from, to, share }) {
    if (from === undefined) return levels.start + 0.02 * levels.size;
    const [a, b] = [from, to].map((place) => corridor().get(place));
    return a + share * (b - a);
  }

  function pointOf({ time, ...progress }) {
    const level = levelOf(progress);
    return !Number.isNaN(level) && page.times.overlaps(time) && [time, level];
  }

  function draw() {
    const { courses, zones, marks } = open();
    drawKey(canvas.key, { line: looksOf(courses), box: looksOf(zones), mark: looksOf(marks) });
    const places = corridor();
    const frame = canvas.frame([...places.keys()]);
    const isWanted = ({ look, times, who }) =>
      page.times.overlaps(times[0], times.at(-1)) &&
      (!onlyChanged.checked || look !== "usual" || who === page.choice.who);
    const shown = courses
      .filter((course) => isShown(course) && isWanted(course))
      .map((course) => ({ ...course, runs: runsAlong(places, course) }));
    const position = ({ places: ends, time }) =>
      pointOf({ time, from: ends[0], to: ends.at(-1), share: 0.5 });
    const chosen = chosenProgress(open());
    const spot = chosen && pointOf(chosen);
    const traces = [
      ...zoneTraces(frame, places, zones),
      ...courseTraces(frame, shown),
      courseLabels(frame, shown, [spot, ...marks.filter(isShown).map(position)].filter(Boolean)),
      ...markTraces(marks, position),
      ring(spot),
    ];
    const ends = [0, -1].map((at) => [...places.keys()].at(at));
    const foremost = [chosen?.from, ...zones.flatMap((zone) => zone.places), ...ends];
    const names = [...foremost.filter((place) => places.has(place)), ...places.keys()];
    const yaxis = canvas.namedAxis(
      frame,
      names.map((name) => [name, places.get(name)]),
    );
    canvas.plotOverTime(frame, traces, { yaxis });
    zoom.update();
  }

  // Turns to a corridor with the chosen spot: the one with the most of the chosen train's way.
  function follow() {
    const chosen = chosenProgress(open());
    if (!chosen) return;
    const own = open().courses.filter(({ who }) => who === page.choice.who);
    const way = own.flatMap((course) => course.places);
    const misfit = (name) => {
      const places = corridors.get(name);
      const hasSpot = places.has(chosen.from) && places.has(chosen.to);
      return hasSpot ? way.filter((place) => !places.has(place)).length : Infinity;
    };
    const best = leastBy([choice.value, ...corridors.keys()].filter(Boolean), misfit);
    if (best && best !== choice.value) showCorridor(best);
    page.times.reveal(chosen.time);
    if (pointOf(chosen)) levels.reveal(levelOf(chosen));
  }

  showCorridor(choice.value);
  const several = corridors.size > 1 ? [labelled("Corridor", choice)] : [];
  const controls = toolbar(...several, labelled(onlyChanged, "Only what changes"), zoom.control);
  return { parts: [controls, ...canvas.parts], draw, follow };
}
