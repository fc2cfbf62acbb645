// What is around the page: the colour scheme, the printer, and the desk whose frame it may be in.

// The theme is "light" or "dark". Any other leaves it to the system.
function setTheme(theme) {
  document.documentElement.style.colorScheme = ["light", "dark"].includes(theme) ? theme : "";
  byId("theme")?.replaceChildren(isDark() ? "Light" : "Dark");
  redraw();
}

const chosenTheme = () => document.documentElement.style.colorScheme;

// A switch to what the system asks for follows the system again.
function switchTheme() {
  const isOverruled = isDark() !== SYSTEM_IS_DARK.matches;
  setTheme(isOverruled ? "system" : isDark() ? "light" : "dark");
}

// Paper is light, has all the orders, and has its own size of chart.
function prepareForPaper() {
  const theme = chosenTheme();
  const restore = () => {
    document.body.classList.remove("printing");
    byId("sheet").replaceChildren();
    setTheme(theme);
    requestAnimationFrame(redraw); // Firefox still has the paper's layout
  };
  addEventListener("afterprint", restore, { once: true });
  document.body.classList.add("printing");
  byId("sheet").replaceChildren(...sheet());
  setTheme("light");
}

// The frame has an origin of its own, and cannot name the desk's. Only the desk may frame it.
const tellDesk = (message) => parent.postMessage(message, "*");

function pinButton([what, [flag, text, more]]) {
  const onclick = () => tellDesk({ type: "pin", flag, texts: [text, ...more] });
  const title = "Keep this in every later plan";
  return button(`Pin ${what}`.trim(), onclick, { className: "pin", title });
}

function joinSurroundings() {
  SYSTEM_IS_DARK.onchange = () => setTheme(chosenTheme());
  addEventListener("beforeprint", prepareForPaper);
  if (DATA.embedded) {
    addEventListener("message", ({ source, data }) => {
      if (source === parent && data?.type === "theme") setTheme(data.theme);
    });
    tellDesk({ type: "ready" });
  } else {
    Object.assign(byId("theme"), {
      onclick: switchTheme,
      textContent: isDark() ? "Light" : "Dark",
    });
    byId("print").onclick = () => print();
  }
}
