// What the charts of every page share.

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const PALETTE = {
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#009e73",
  purple: "#cc79a7",
  red: "#d55e00",
  sky: "#56b4e9",
  yellow: "#f0e442",
  grey: "#999999",
};
const SYSTEM_IS_DARK = matchMedia("(prefers-color-scheme: dark)");

// A page may overrule the system's colour scheme.
function isDark() {
  const { colorScheme } = document.documentElement.style;
  return colorScheme ? colorScheme === "dark" : SYSTEM_IS_DARK.matches;
}

const ink = () => (isDark() ? "#e4e8ee" : "#1c2430");

// Plotly reads tags in its labels.
const asText = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function plot(target, traces, details, options) {
  const layout = {
    font: { color: ink(), family: "system-ui, sans-serif" },
    paper_bgcolor: "#0000",
    plot_bgcolor: "#0000",
    height: 380,
    margin: { t: 30, r: 10 },
    showlegend: true,
    ...details,
  };
  for (const name of Object.keys(layout).filter((key) => /^[xy]axis/.test(key))) {
    layout[name] = {
      gridcolor: "#8883",
      zerolinecolor: "#8888",
      automargin: true,
      ...layout[name],
    };
  }
  const modeBarButtons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  const config = { responsive: true, displaylogo: false, showTips: false, modeBarButtons };
  return Plotly.react(target, traces, layout, { ...config, ...options });
}

// Costs get a logarithmic axis where the early ones would dwarf the rest.
function costAxis(costs, text = "Cost") {
  const least = costs.reduce((a, b) => Math.min(a, b), Infinity);
  const isWide = least > 0 && costs.some((cost) => cost > 10 * least);
  const isVast = costs.some((cost) => cost > 1000 * least);
  const logarithmic = { type: "log", dtick: isVast ? 1 : "D2", minorloglabels: "complete" };
  return { title: { text }, ...(isWide && logarithmic) };
}
