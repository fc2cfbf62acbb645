// The tab of costs. Its tables come with the page, and only the run's progress is drawn.

function drawProgress([progress, bounds, seconds, cost]) {
  const steps = (name, points, line) => {
    const all = [...points, ...points.slice(-1).map(([, last]) => [seconds, last])];
    return { name, ...joined([all]), line: { shape: "hv", ...line } };
  };
  const marker = { color: ink(), size: 9 };
  const traces = [
    steps("best so far, unchecked", progress, { color: styleOf("usual").color }),
    steps("no plan costs less", bounds, { color: PALETTE.orange, dash: "dash" }),
    { name: "checked", x: [seconds], y: [cost], mode: "markers", marker },
  ].filter(({ y }) => y[0] !== null);
  const xaxis = { title: { text: "Seconds" }, rangemode: "tozero" };
  const costs = traces.flatMap(({ y }) => y).filter((each) => each !== null);
  const yaxis = { ...costAxis(costs, `Cost, in ${asText(DATA.unit)}`), rangemode: "tozero" };
  const legend = { orientation: "h", x: 0, y: 1, yanchor: "bottom" };
  const margin = { t: 30, r: 10, b: 40, l: 10 };
  plot(
    "progress",
    traces,
    { height: 260, margin, legend, xaxis, yaxis },
    { displayModeBar: false },
  );
}

function costsView() {
  function draw() {
    showPartsOfPlan();
    for (const link of document.querySelectorAll(".costs [data-who]")) {
      link.disabled = !page.plan.names.has(link.dataset.who);
    }
    if (byId("progress")) drawProgress(DATA.run);
  }

  return { parts: [document.adoptNode(byId("costs").content.firstElementChild)], draw };
}
