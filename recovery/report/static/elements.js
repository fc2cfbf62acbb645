// Making elements. A string is always text, never HTML.

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const labelled = (...parts) => element("label", {}, ...parts);
const toolbar = (...controls) => element("div", { className: "toolbar" }, ...controls);
const checkbox = (checked, onchange) => element("input", { type: "checkbox", checked, onchange });

function searchBox(placeholder, oninput) {
  return element("input", { type: "search", placeholder, ariaLabel: placeholder, oninput });
}

function menu(names, onchange) {
  return element("select", { onchange }, ...names.map((name) => new Option(name, name)));
}

// Buttons that leaf through a long list. `cut` gives the page that is open.
function pager(size, onchange) {
  let first = 0;
  const turn = (pages) => () => {
    first += pages * size;
    onchange();
  };
  const back = element("button", { ariaLabel: "Previous page", onclick: turn(-1) }, "‹");
  const on = element("button", { ariaLabel: "Next page", onclick: turn(1) }, "›");
  const count = element("output");
  return {
    control: element("span", { className: "pager" }, back, count, on),
    open: (index) => (first = Math.max(0, index - (index % size))),
    cut(items) {
      if (first >= items.length) first = 0;
      const page = items.slice(first, first + size);
      back.disabled = first === 0;
      on.disabled = first + size >= items.length;
      const total = items.length.toLocaleString("en");
      count.value = page.length ? `${first + 1}–${first + page.length} of ${total}` : "none";
      return page;
    },
  };
}

// A test of whether a text holds every word of a search.
function matcher(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

function onceInView(target, act) {
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    act();
  });
  observer.observe(target);
}
