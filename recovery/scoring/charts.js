// Draws the charts of a scoring run from DATA, which charts.py makes.

const COLOURS = Object.values(PALETTE);
const DASHES = ["solid", "dash", "dot", "dashdot"];

function trace(entrant, points, details) {
  const color = COLOURS[entrant % COLOURS.length];
  const dash = DASHES[(entrant + Math.floor(entrant / COLOURS.length)) % DASHES.length];
  return {
    name: asText(DATA.entrants[entrant]),
    legendgroup: String(entrant),
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    mode: "lines",
    line: { shape: "hv", color, dash },
    marker: { color },
    hoverlabel: { namelength: -1 },
    ...details,
  };
}

function drawProfiles(id, profiles, measure) {
  const widest = profiles.flat().reduce((most, [factor]) => Math.max(most, factor), 1.01);
  const traces = profiles.flatMap((steps, entrant) => {
    if (!steps.length) return [];
    const points = [[1, 0], ...steps, [widest ** 1.05, steps.at(-1)[1]]];
    return trace(entrant, points.slice(steps[0][0] === 1 ? 1 : 0));
  });
  if (!traces.length) return document.getElementById(id)?.remove();
  const text = `Within this factor of the best ${measure}`;
  plot(id, traces, {
    xaxis: { title: { text }, type: widest > 3 ? "log" : "linear", minorloglabels: "complete" },
    yaxis: { title: { text: "Share of heats" }, tickformat: ".0%", range: [-0.03, 1.03] },
  });
}

function drawCosts({ jobs, bestKnown }) {
  const end = jobs.reduce((most, job) => Math.max(most, job.seconds ?? 0), 0) || 1;
  const level = (cost) => [[0, cost], [end, cost]];
  const traces = jobs.map(({ entrant, seed, cost, seconds, steps }, number) => {
    const points = seconds === null ? level(cost) : [...steps, [seconds, cost]];
    const checked = points.map((_, at) => (seconds !== null && at === points.length - 1 ? 9 : 0));
    const line = trace(entrant, points, { mode: "lines+markers", text: `seed ${seed}` });
    line.marker = { ...line.marker, size: checked, opacity: 1, line: { width: 0 } };
    line.showlegend = jobs.findIndex((job) => job.entrant === entrant) === number;
    return line;
  });
  if (bestKnown !== null) {
    const line = { color: ink(), width: 1 };
    traces.push(trace(0, level(bestKnown), { name: "best known", legendgroup: "best", line }));
  }
  plot("costs", traces, {
    xaxis: { title: { text: "Seconds" }, rangemode: "tozero" },
    yaxis: costAxis(traces.flatMap(({ y }) => y)),
  });
}

const choice = document.getElementById("instance");
DATA.instances.forEach(({ name }) => choice.add(new Option(name)));

function drawAll() {
  drawProfiles("cost-profiles", DATA.costProfiles, "cost");
  drawProfiles("integral-profiles", DATA.integralProfiles, "primal integral");
  if (DATA.instances.length) drawCosts(DATA.instances[choice.selectedIndex]);
}

choice.onchange = SYSTEM_IS_DARK.onchange = drawAll;
drawAll();
