// Use against its limit, with a panel for each gauge of one place.

const isCut = (limit, usual) => limit !== null && usual !== null && limit < usual;

// A level in each period. The line breaks where there is no level, or no period.
function stepTrace(name, { starts, ends }, levels, line) {
  const points = starts.flatMap((start, at) => [
    ...(start === ends[at - 1] ? [] : [[null, null]]),
    [start, levels[at]],
    [ends[at], levels[at]],
  ]);
  const [x, y] = [0, 1].map((axis) => points.map((point) => point[axis]));
  return { name, x, y, mode: "lines", line, hoverinfo: "skip" };
}

function gaugeTraces(gauge, rival) {
  const { starts, ends, used, original, limits, usual_limits: usual } = gauge;
  const outOf = (limit) => (limit === null ? "" : ` of ${limit}`);
  const text = starts.map((start, at) =>
    hoverText(
      periodText(start, ends[at]),
      `${used[at]}${outOf(limits[at])} used, originally ${original[at]}`,
      isCut(limits[at], usual[at]) && `The usual limit is ${usual[at]}`,
    ),
  );
  const columns = (name, color, shape, counts) => ({
    type: "bar",
    name,
    x: starts.map((start, at) => (start + ends[at]) / 2),
    y: used.map((count, at) => (counts(count - (limits[at] ?? Infinity)) ? count : null)),
    width: starts.map((start, at) => ends[at] - start),
    marker: { color, pattern: { shape, fillmode: "overlay" } },
    hovertext: text,
    hoverinfo: "text",
  });
  const reduced = [];
  for (const [at, start] of starts.entries()) {
    if (!isCut(limits[at], usual[at])) continue;
    const [, end, low, high] = reduced.at(-1) ?? [];
    if (end === start && low === limits[at] && high === usual[at]) reduced.at(-1)[1] = ends[at];
    else reduced.push([start, ends[at], limits[at], usual[at]]);
  }
  const { color, dash } = LOOKS.other;
  const before = { color: PALETTE.grey, dash: "dot", width: 1.5 };
  return [
    { ...boxes(reduced, LOOKS.closed), name: "lost to the disruption" },
    columns("used", PALETTE.sky, "", (excess) => excess < 0),
    columns("at the limit", PALETTE.orange, "/", (excess) => excess === 0),
    columns("over the limit", PALETTE.red, "x", (excess) => excess > 0),
    rival
      ? stepTrace(nameOf("other"), rival, rival.used, { color, dash })
      : stepTrace(nameOf("original"), gauge, original, before),
    stepTrace("limit", gauge, limits, { color: INK, width: 1.5 }),
  ].filter(({ name, y }) => y.some((level) => (name === "limit" ? level !== null : level)));
}

// Closures are as high as the gauge, and each is named in the legend by its note.
function closureTraces(zones, { used, original, limits }) {
  const top = [...used, ...original, ...limits].reduce((a, b) => Math.max(a, b), 1);
  return [...Map.groupBy(zones, ({ note }) => note)].flatMap(([note, group]) => {
    const spans = group.map(({ start, end }) => [start, end, 0, top]);
    const hovers = group.map((zone) => {
      const text = hoverText(note, periodText(zone.start, zone.end));
      return { ...zone, level: top, text };
    });
    return [{ ...boxes(spans, LOOKS[group[0].look]), name: asText(note) }, hoverPoints(hovers)];
  });
}

function usageView(chart, other) {
  const canvas = element("div");
  const byPlace = Map.groupBy(chart.gauges, ({ place }) => place);
  const choice = menu([...byPlace.keys()], draw);

  function draw() {
    const gauges = byPlace.get(choice.value) ?? [];
    const xaxis = { ...timeAxis(), anchor: "free", position: 0 };
    const layout = { barmode: "overlay", xaxis, height: Math.max(560, 70 + 180 * gauges.length) };
    const listed = new Set();
    const traces = gauges.flatMap((gauge, number) => {
      const suffix = number ? number + 1 : "";
      const top = 1 - number / gauges.length;
      layout[`yaxis${suffix}`] = {
        domain: [top - 1 / gauges.length, top - 0.05],
        title: { text: asText(gauge.name).replace(", ", ",<br>") },
        rangemode: "tozero",
        fixedrange: true,
      };
      const rival = other?.gauges.find((g) => g.place === gauge.place && g.name === gauge.name);
      const zones = chart.zones.filter(
        ({ places: [place, name] }) => place === gauge.place && name === gauge.name,
      );
      const position = ({ places: [place], time }) => {
        if (place !== gauge.place) return false;
        const { starts, ends, used, limits } = gauge;
        const isOver = (at) => time < ends[at] && used[at] > (limits[at] ?? Infinity);
        const at = starts.findIndex((start, at) => start <= time && isOver(at));
        if (at >= 0) return [(starts[at] + ends[at]) / 2, used[at]];
        return zones.some(({ start, end }) => start <= time && time < end) && [time, 0];
      };
      const own = [
        ...closureTraces(zones, gauge),
        ...gaugeTraces(gauge, rival),
        ...markTraces(chart.marks, position),
      ];
      return own.map((made) => {
        const showlegend = made.showlegend !== false && !listed.has(made.name);
        listed.add(made.name);
        return { ...made, uid: undefined, yaxis: `y${suffix}`, legendgroup: made.name, showlegend };
      });
    });
    plotOverTime(canvas, traces, layout);
  }

  return { parts: [toolbar(labelled("Show", choice)), canvas], draw };
}
