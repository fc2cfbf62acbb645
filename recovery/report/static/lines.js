// Place against time, along a corridor.

const PIXELS_PER_PLACE = 12;
const MOST_PIXELS = 800;
const NAMED = ["late", "cancelled", "empty_run"];
const UNNAMED = ["original", "turn", "dropped"];

const courseKey = ({ who, times, places }) => JSON.stringify([who, times, places]);
const markKey = ({ look, places, time }) => JSON.stringify([look, places, time]);

// The other plan's things of some looks that this one lacks, with a look of their own.
function onlyOthers(others = [], own, key, looks, look) {
  const isWanted = (thing) => looks.includes(thing.look);
  const known = new Set(own.filter(isWanted).map(key));
  const found = others.filter((thing) => isWanted(thing) && !known.has(key(thing)));
  return found.map((thing) => ({ ...thing, look }));
}

// The parts of a course that lie on the corridor.
function runsAlong(corridor, { who, times, places, notes }) {
  const runs = [[]];
  places.forEach((place, at) => {
    if (!corridor.has(place)) return runs.at(-1).length && runs.push([]);
    const text = hoverText(`${who} at ${place}, ${timeText(times[at])}`, notes[at]);
    runs.at(-1).push([times[at], corridor.get(place), text, who]);
  });
  return runs.filter((run) => run.length > 1);
}

function zoneTraces(corridor, zones) {
  const margin = [...corridor.values()].at(-1) / 120;
  const placed = zones.flatMap((zone) => {
    const levels = zone.places.map((place) => corridor.get(place));
    if (levels.includes(undefined)) return [];
    const [a, b] = levels.length > 1 ? levels : [levels[0] - margin, levels[0] + margin];
    const text = hoverText(zone.note, periodText(zone.start, zone.end));
    return { ...zone, box: [zone.start, zone.end, a, b], level: (a + b) / 2, text };
  });
  const draw = (group, look) =>
    boxes(
      group.map(({ box }) => box),
      look,
    );
  return [...byLook(placed, draw), hoverPoints(placed)];
}

function courseTraces(corridor, courses) {
  const trace = (group) => joined(group.flatMap((course) => runsAlong(corridor, course)));
  const own = courses.filter(({ who }) => who === desk.who);
  const stroke =
    (more, opacity) =>
    (group, { color, dash, width }) => ({
      ...trace(group),
      line: { color, dash, width: width + more },
      opacity,
    });
  const chosen = byLook(own, stroke(1.5, 1)).map((made) => ({ ...made, uid: `own-${made.uid}` }));
  return [
    ...byLook(courses, stroke(0, own.length ? 0.5 : 1)),
    ...chosen.map((made) => ({ ...made, showlegend: false })),
  ];
}

// Names those who do not run as planned, where they are last seen.
function courseLabels(corridor, courses, width) {
  const [start, end] = desk.window;
  const named = courses.filter(({ who, look }) =>
    desk.who ? who === desk.who && !UNNAMED.includes(look) : NAMED.includes(look),
  );
  const points = named.flatMap((course) => {
    const seen = runsAlong(corridor, course)
      .flat()
      .filter(([time]) => start < time && time < end);
    return seen.slice(-1).map(([time, level]) => [time, level, ` ${course.who}`]);
  });
  return labelTrace(points, width, { textposition: "top right" });
}

// As high as the places' names need, up to a point. Beyond it, only some places are named.
function corridorLayout(corridor, name) {
  const levels = [...corridor.values()];
  const length = levels.at(-1) ?? 1;
  const closest = Math.min(...levels.slice(1).map((level, at) => level - levels[at]));
  const needed = (PIXELS_PER_PLACE * length) / closest;
  const named = [...corridor].filter((_, at) => at % Math.ceil(needed / MOST_PIXELS) === 0);
  const yaxis = {
    tickvals: named.map(([, level]) => level),
    ticktext: named.map(([place]) => asText(place)),
    tickfont: { size: 11 },
    range: [1.03 * length, -0.03 * length],
    fixedrange: needed <= MOST_PIXELS,
    zeroline: false,
    uirevision: name,
  };
  return { yaxis, height: Math.max(560, 100 + Math.min(needed, MOST_PIXELS)) };
}

function linesView(chart, other) {
  const canvas = element("div");
  const courses = [
    ...chart.courses,
    ...differing(other?.courses, chart.courses, courseKey),
    ...onlyOthers(other?.courses, chart.courses, courseKey, ["cancelled"], "dropped"),
  ];
  const marks = [
    ...chart.marks,
    ...onlyOthers(other?.marks, chart.marks, markKey, ["turn", "skip"], "other"),
  ];
  const choice = menu([...chart.corridors.keys()], draw);
  const onlyChanged = checkbox(false, draw);

  function draw() {
    const corridor = chart.corridors.get(choice.value) ?? new Map();
    const shown = courses.filter(({ look }) => !onlyChanged.checked || look !== "usual");
    const position = ({ places, time }) => {
      const levels = places.map((place) => corridor.get(place));
      return levels.includes(undefined) ? null : [time, (levels[0] + levels.at(-1)) / 2];
    };
    const traces = [
      ...zoneTraces(corridor, chart.zones),
      ...courseTraces(corridor, shown),
      courseLabels(corridor, shown, plotWidth(canvas)),
      ...markTraces(marks, position),
    ];
    plotOverTime(canvas, listedOnce(traces), corridorLayout(corridor, choice.value));
  }

  // Turns to the corridor with the violation, or with the most of the chosen one's way.
  function follow() {
    const isMeant = ({ who, time }) => !desk.who || (who === desk.who && time === desk.when);
    const violation = chart.marks.find((mark) => mark.look === "violation" && isMeant(mark));
    const own = courses.filter(({ who }) => who === desk.who);
    const places = violation?.places ?? own.flatMap((course) => course.places);
    const share = (name) => places.filter((place) => chart.corridors.get(name).has(place)).length;
    for (const name of chart.corridors.keys()) {
      if (share(name) > share(choice.value)) choice.value = name;
    }
  }

  const corridors = chart.corridors.size > 1 ? [labelled("Corridor", choice)] : [];
  const controls = toolbar(...corridors, labelled(onlyChanged, "Only what changes"));
  return { parts: [controls, canvas], draw, follow };
}
