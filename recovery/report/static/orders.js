// The list of orders, or of an invalid plan's violations: its groups, its filters and its sheet.

const ITEMS_AT_FIRST = 150; // of each group
const ITEMS_MORE = 500;
const STATES = {
  "to give": ["new", "withdrawn"],
  new: ["new"],
  standing: ["standing"],
  withdrawn: ["withdrawn"],
};
const itemLinks = new Map(); // the element of each item that has one
let itemGroups = [];

const nounOfItems = () => (page.plan.valid ? "orders" : "violations");
const clockOf = ({ clock, when }) => clock || (when === null ? "" : timeParts(when).join("\n"));
const longestLine = (text) => Math.max(...text.split("\n").map(({ length }) => length));
const wordsOf = ({ who, text, remark, reason }) => `${who}\n${text}${remark}\n${reason}`;

// A train's or flight's name finds only that one, and other words find any item that has them all.
function foundItems() {
  const wanted = byId("find").value.trim();
  const matches = namedBy(wanted).length ? nameMatcher(wanted) : matcher(wanted);
  const [actor, states] = [byId("actor").value, STATES[byId("state").value]];
  return page.plan.items.filter(
    (item) =>
      (!actor || item.group === actor) &&
      (!states || states.includes(item.state)) &&
      (!wanted || matches(wordsOf(item)) || matches(item.clock)),
  );
}

// An order's text, with its state. What it withdraws or amends is struck out.
function instructionOf({ state, text, amends }, remark = "") {
  const badge = state ? [element("i", { className: state }, amends ? "amended" : state), " "] : [];
  const old = element("span", { className: "amends" }, "In place of: ", element("s", {}, amends));
  return [...badge, state === "withdrawn" ? element("s", {}, text) : text, remark, amends && old];
}

function lineOf(item) {
  const reason = item.reason ? [element("span", { className: "reason" }, item.reason)] : [];
  const remark = element("span", { className: "remark" }, item.remark);
  const parts = [
    element("b", {}, clockOf(item)),
    element("span", {}, ...instructionOf(item, remark), ...reason),
  ];
  const link = element("button", { onclick: () => show({ ...item, item }) }, ...parts);
  itemLinks.set(item, link);
  return element("li", {}, link, ...(item.pins ?? []).map(pinButton));
}

// A group puts its items into the document as they are asked for.
function groupList(items) {
  const lead = items.reduce((most, item) => Math.max(most, longestLine(clockOf(item))), 0);
  const list = element("ol", { className: "items", style: `--lead: ${lead + 0.3}ch` });
  const more = button("", () => extendTo(list.childElementCount + ITEMS_MORE), {
    className: "more",
  });

  function extendTo(count) {
    items.slice(list.childElementCount, count).forEach((item) => list.append(lineOf(item)));
    const rest = items.length - list.childElementCount;
    Object.assign(more, { hidden: !rest, textContent: `Show more: ${counted(rest)} are left` });
    markItems();
  }

  extendTo(ITEMS_AT_FIRST);
  return { items, parts: [list, more], extendTo };
}

// A click on a group's heading shows only that group, and another click all again.
function groupHeading(name, count, above, below) {
  const onclick = () => {
    byId("actor").value = byId("actor").value ? "" : name;
    listItems();
  };
  const parts = [capitalized(name), counted(count)].map((text) => element("span", {}, text));
  const style = `--above: ${above}; --below: ${below}`;
  return element("h3", { className: "group", style }, element("button", { onclick }, ...parts));
}

function emptyListText() {
  if (page.plan.items.length) return `None of the ${nounOfItems()} fits.`;
  return page.plan.explained ? "There is no order to give." : "The tab Changes has what to do.";
}

function listItems() {
  const found = [...Map.groupBy(foundItems(), ({ group }) => group)];
  itemLinks.clear();
  itemGroups = found.map(([, items]) => groupList(items));
  const parts = found.flatMap(([name, { length }], at) => [
    ...(name ? [groupHeading(name, length, at, found.length - 1 - at)] : []),
    ...itemGroups[at].parts,
  ]);
  byId("items").style.setProperty("--groups", found.length);
  byId("items").replaceChildren(...(parts.length ? parts : [element("p", {}, emptyListText())]));
}

// The chosen item is pressed, and the others of the same train or flight have a stripe.
function markItems() {
  const { who, item: chosen } = page.choice;
  for (const [item, link] of itemLinks) {
    link.ariaPressed = String(item === chosen);
    link.classList.toggle("own", Boolean(who) && item.who === who);
  }
}

// Scrolls to the chosen item, or to the chosen one's item that is nearest in time.
function revealItem() {
  const { who, when, item } = page.choice;
  const own = itemGroups.flatMap(({ items }) => items.filter((each) => who && each.who === who));
  const wanted = item ?? leastBy(own, (each) => Math.abs(each.when - when));
  for (const { items, extendTo } of itemGroups) extendTo(items.indexOf(wanted) + 1);
  itemLinks.get(wanted)?.scrollIntoView({ block: "nearest" });
}

// Offers the filters that the open plan has a use for. One that is set stays set, if it can.
function offerFilters() {
  const { items, subject } = page.plan;
  const offer = (select, all, choices) => {
    const { value } = select;
    const options = choices
      .map(([name, test]) => [name, items.filter(test).length])
      .filter(([, count]) => count)
      .map(([name, count]) => new Option(`${capitalized(name)} (${counted(count)})`, name));
    select.replaceChildren(new Option(all, ""), ...options);
    select.value = options.some((option) => option.value === value) ? value : "";
    select.hidden = !options.length;
  };
  const actors = [...new Set(items.map(({ group }) => group))].filter(Boolean);
  const byActor = actors.map((name) => [name, ({ group }) => group === name]);
  const byState = Object.entries(STATES).map(([name, own]) => [
    name,
    ({ state }) => own.includes(state),
  ]);
  offer(byId("actor"), "Everyone", byActor);
  offer(byId("state"), "Any state", byState);
  byId("reasons").parentElement.hidden = !items.some(({ reason }) => reason);
  byId("find").placeholder = byId("find").ariaLabel = `Find a ${subject.split(" ")[0]}`;
  const count = element(
    "small",
    { className: page.plan.valid ? "" : "alarm" },
    counted(items.length),
  );
  document
    .querySelector("[data-panel=answer]")
    .replaceChildren(`${capitalized(nounOfItems())} `, count);
}

// All items that pass the filters, as tables for paper.
function sheet() {
  const [found, { items, valid }] = [foundItems(), page.plan];
  const row = (tag, cells) =>
    element("tr", {}, ...cells.map((parts) => element(tag, {}, ...parts)));
  const headings = valid ? [["Time"], ["Order"], ["Reason"]] : [["Time"], ["Violation"]];
  const cellsOf = (item) => [[clockOf(item)], instructionOf(item), [item.reason]];
  const tables = [...Map.groupBy(found, ({ group }) => group)].flatMap(([name, own]) => {
    const body = element("tbody");
    own.forEach((item) => body.append(row("td", cellsOf(item).slice(0, headings.length))));
    const title = `${capitalized(name || nounOfItems())} (${counted(own.length)})`;
    const head = element("thead", {}, row("th", headings));
    return [element("h2", {}, title), element("table", {}, head, body)];
  });
  if (found.length && found.length === items.length) return tables;
  const filters = ["actor", "state", "find"].map((id) => byId(id).value).filter(Boolean);
  const part = `Only ${found.length} of the ${counted(items.length)} ${nounOfItems()}`;
  return [
    element("h2", {}, items.length ? `${part}: ${filters.join(", ")}` : emptyListText()),
    ...tables,
  ];
}
