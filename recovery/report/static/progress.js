// The cost and the bound during the run.

function drawProgress([progress, bounds, seconds, cost]) {
  const steps = (name, points, line) => {
    const all = [...points, ...points.slice(-1).map(([, last]) => [seconds, last])];
    return { name, ...joined([all]), line: { shape: "hv", ...line } };
  };
  const marker = { color: INK, size: 9 };
  const traces = [
    steps("the method's estimate", progress, { color: PALETTE.blue }),
    steps("lower bound", bounds, { color: PALETTE.orange, dash: "dash" }),
    { name: "checked cost", x: [seconds], y: [cost], mode: "markers", marker },
  ].filter(({ y }) => y[0] !== null);
  const xaxis = { title: { text: "Seconds" }, rangemode: "tozero" };
  const costs = traces.flatMap(({ y }) => y).filter((each) => each !== null);
  const yaxis = { ...costAxis(costs), rangemode: "tozero" };
  plot("progress", traces, { ...chartFrame(), height: 300, xaxis, yaxis });
}
