// Use against its limit, with a panel for each gauge of one place.

function gaugeTraces(chart, gauge, rival) {
  const { used, original, limits, usual_limits: usual } = gauge;
  const starts = used.map((_, at) => chart.start + at * chart.period);
  const text = starts.map((start, at) =>
    hoverText(
      periodText(start, start + chart.period),
      `${used[at]} of ${limits[at]} used, originally ${original[at]}`,
      limits[at] < usual[at] && `The usual limit is ${usual[at]}`,
    ),
  );
  const columns = (name, color, shape, counts) => ({
    type: "bar",
    name,
    x: starts.map((start) => start + chart.period / 2),
    y: used.map((count, at) => (counts(count - limits[at]) ? count : null)),
    width: 0.85 * chart.period,
    marker: { color, pattern: { shape, fillmode: "overlay" } },
    hovertext: text,
    hoverinfo: "text",
  });
  const steps = (name, levels, line) => ({
    name,
    x: [...starts, starts.at(-1) + chart.period],
    y: [...levels, levels.at(-1)],
    mode: "lines",
    line: { shape: "hv", ...line },
    hoverinfo: "skip",
  });
  const reduced = starts.flatMap((start, at) =>
    limits[at] < usual[at] ? [[start, start + chart.period, limits[at], usual[at]]] : [],
  );
  const { color, dash } = LOOKS.other;
  return [
    { ...boxes(reduced, LOOKS.closed), name: "lost to the disruption" },
    columns("used", PALETTE.sky, "", (excess) => excess < 0),
    columns("at the limit", PALETTE.orange, "/", (excess) => excess === 0),
    columns("over the limit", PALETTE.red, "x", (excess) => excess > 0),
    rival
      ? steps(nameOf("other"), rival.used, { color, dash })
      : steps(nameOf("original"), original, { color: PALETTE.grey, dash: "dot", width: 1.5 }),
    steps("limit", limits, { color: INK, width: 1.5 }),
  ].filter(({ y }) => y.some(Boolean));
}

function usageView(chart, other) {
  const canvas = element("div");
  const byPlace = Map.groupBy(chart.gauges, ({ place }) => place);
  const choice = menu([...byPlace.keys()], draw);

  function draw() {
    const gauges = byPlace.get(choice.value) ?? [];
    const layout = { barmode: "overlay", xaxis: { ...timeAxis(), anchor: "free", position: 0 } };
    const listed = new Set();
    const traces = gauges.flatMap((gauge, number) => {
      const suffix = number ? number + 1 : "";
      const top = 1 - number / gauges.length;
      layout[`yaxis${suffix}`] = {
        domain: [top - 1 / gauges.length, top - 0.05],
        title: { text: asText(gauge.name) },
        rangemode: "tozero",
        fixedrange: true,
      };
      const rival = other?.gauges.find((g) => g.place === gauge.place && g.name === gauge.name);
      const position = ({ places: [place], time }) => {
        const at = (time - chart.start) / chart.period;
        const isOver = place === gauge.place && gauge.used[at] > gauge.limits[at];
        return isOver && [time + chart.period / 2, gauge.used[at]];
      };
      return [...gaugeTraces(chart, gauge, rival), ...markTraces(chart.marks, position)].map(
        (made) => {
          const showlegend = !listed.has(made.name);
          listed.add(made.name);
          return {
            ...made,
            uid: undefined,
            yaxis: `y${suffix}`,
            legendgroup: made.name,
            showlegend,
          };
        },
      );
    });
    plotOverTime(canvas, traces, layout);
  }

  return { parts: [toolbar(labelled("Show", choice)), canvas], draw };
}
