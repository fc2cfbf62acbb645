// Use against its limit, with a panel for each gauge of one place.

const isCut = (limit, usual) => limit !== null && usual !== null && limit < usual;

// A level in each period. The line breaks where there is no level, or no period.
function stepLine(look, { starts, ends }, levels) {
  const points = starts.flatMap((start, at) => [
    ...(start === ends[at - 1] ? [] : [[null, null]]),
    [start, levels[at]],
    [ends[at], levels[at]],
  ]);
  return { look, points };
}

// A column for each period's use, and a box for what the disruption takes from its limit.
function gaugeBoxes({ starts, ends, used, original, limits, usual_limits: usual }) {
  return starts.flatMap((start, at) => {
    const [end, limit] = [ends[at], limits[at]];
    const text = hoverText(
      periodText(start, end),
      `${used[at]}${limit === null ? "" : ` of ${limit}`} used, ${original[at]} as published`,
      isCut(limit, usual[at]) && `The usual limit is ${usual[at]}`,
    );
    const look = ["used", "full", "over"][1 + Math.sign(used[at] - (limit ?? Infinity))];
    return [
      ...(used[at] ? [{ look, box: [start, end, 0, used[at]], text }] : []),
      ...(isCut(limit, usual[at])
        ? [{ look: "lost", box: [start, end, limit, usual[at]], text }]
        : []),
    ];
  });
}

// All that a gauge's panel shows. Closures are as high as the panel.
function panelOf(gauge, zones, rival) {
  const { used, original, limits, usual_limits: usual } = gauge;
  const counts = [...used, ...original, ...limits, ...usual, ...(rival?.used ?? [])];
  const top = counts.reduce((a, b) => Math.max(a, b), 1);
  const closures = zones.map((zone) => ({
    ...zone,
    box: [zone.start, zone.end, 0, top],
    text: hoverText(zone.note, periodText(zone.start, zone.end)),
  }));
  const lines = [
    rival ? stepLine("other", rival, rival.used) : stepLine("original", gauge, original),
    ...(limits.some((limit) => limit !== null) ? [stepLine("limit", gauge, limits)] : []),
  ];
  return { gauge, top, closures, lines, columns: [...closures, ...gaugeBoxes(gauge)] };
}

// A violation lies on the column that is over its limit, or at the foot of a closure.
function positionIn({ gauge, closures }, { places: [place], time }) {
  const { starts, ends, used, limits } = gauge;
  if (place !== gauge.place) return false;
  const isOver = (at) => time < ends[at] && used[at] > (limits[at] ?? Infinity);
  const at = starts.findIndex((start, at) => start <= time && isOver(at));
  if (at >= 0) return [(starts[at] + ends[at]) / 2, used[at]];
  return closures.some(({ start, end }) => start <= time && time < end) && [time, 0];
}

function panelTraces(frame, panel, marks) {
  const columns = panel.columns.filter(({ box: [start, end] }) => page.times.overlaps(start, end));
  const stroke = ([{ points }], { color, dash, width }) => ({
    ...joined([points]),
    line: { color, dash, width },
    hoverinfo: "skip",
  });
  const chosen = chosenMark(marks);
  return [
    ...byLook(columns, boxes),
    ...byLook(panel.lines, stroke),
    boxPoints(frame, columns),
    ...markTraces(marks, (mark) => positionIn(panel, mark)),
    ring(chosen && positionIn(panel, chosen)),
  ];
}

function usageView(charts) {
  const open = preparedEach(charts, (chart, other) => ({ ...chart, rivals: other?.gauges ?? [] }));
  const shares = new Extent([0, 1], 0.05); // of each panel's height, from the top
  const canvas = new Canvas(page.times, shares);
  const zoom = zoomButtons("Counts", shares, redraw, UP_AND_DOWN, 0.5);
  const choice = menu([...new Set(charts[0].gauges.map(({ place }) => place))], redraw);

  function panels() {
    const { gauges, zones, rivals } = open();
    const place = choice.value;
    return gauges
      .filter((gauge) => gauge.place === place)
      .map((gauge) => {
        const own = zones.filter(({ places }) => places[0] === place && places[1] === gauge.name);
        const rival = rivals.find((other) => other.place === place && other.name === gauge.name);
        return panelOf(gauge, own, rival);
      });
  }

  // A closure is named in the key by its note, such as "curfew".
  function drawKeyOf(shown, marks) {
    const all = (part) => shown.flatMap((panel) => panel[part]);
    const name = (look) => all("closures").find((zone) => zone.look === look)?.note ?? nameOf(look);
    const looks = {
      box: looksOf(all("columns")),
      line: looksOf(all("lines")),
      mark: looksOf(marks),
    };
    drawKey(canvas.key, looks, name);
  }

  function draw() {
    const [shown, { marks }] = [panels(), open()];
    drawKeyOf(shown, marks);
    const frame = canvas.frame(["0000"]);
    const layout = { xaxis: { anchor: "free", position: 0 }, annotations: [] };
    const traces = shown.flatMap((panel, number) => {
      const suffix = number ? number + 1 : "";
      const top = 1 - number / shown.length - 22 / frame.height;
      const range = [shares.end, shares.start].map((share) => (1 - share) * 1.12 * panel.top);
      const domain = [Math.max(0, 1 - (number + 1) / shown.length), top];
      const ticks = range[1] - range[0] < 6 ? { dtick: 1 } : {};
      layout[`yaxis${suffix}`] = { domain, range, fixedrange: true, automargin: false, ...ticks };
      const title = {
        x: 1,
        y: top,
        xref: "paper",
        yref: "paper",
        xanchor: "right",
        yanchor: "bottom",
      };
      layout.annotations.push({ ...title, text: asText(panel.gauge.name), showarrow: false });
      return panelTraces(frame, panel, marks).map((trace) => ({ ...trace, yaxis: `y${suffix}` }));
    });
    canvas.plotOverTime(frame, traces, layout);
    zoom.update();
  }

  function follow() {
    const mark = chosenMark(open().marks);
    if (!mark) return;
    choice.value = mark.places[0];
    shares.reset();
  }

  return {
    parts: [toolbar(labelled("Show", choice), zoom.control), ...canvas.parts],
    draw,
    follow,
  };
}
