// A table that can be searched and sorted. Only a page of it is ever in the document.

const LINES_ON_A_PAGE = 100;
const CENTS = { minimumFractionDigits: 2, maximumFractionDigits: 2 };

const cellText = (cell) => cell?.toLocaleString("en", Number.isInteger(cell) ? {} : CENTS) ?? "";

function listingView(charts) {
  const open = preparedEach(charts, ({ rows, subjects }) =>
    rows.map((cells, at) => ({ cells, subject: subjects[at] })),
  );
  const [{ columns }] = charts;
  const any = (test) =>
    columns.map((_, at) => charts.some(({ rows }) => rows.some((row) => test(row[at]))));
  const isNumber = any((cell) => typeof cell === "number");
  const isFilled = any((cell) => cell !== null && cell !== "");
  const cell = (tag, at, content) =>
    element(tag, { className: isNumber[at] ? "number" : "", hidden: !isFilled[at] }, content);
  const body = element("tbody");
  const count = element("output");
  const back = symbolButton("‹", "Previous page", () => turnTo(first - LINES_ON_A_PAGE));
  const on = symbolButton("›", "Next page", () => turnTo(first + LINES_ON_A_PAGE));
  const search = searchBox("Search", () => turnTo(0));
  let first = 0;
  let order = null;
  let chosen = null;
  let scrolled = 0;

  function turnTo(line) {
    [first, scrolled] = [line, 0];
    draw();
  }

  // Numbers begin with the largest, and a second click turns the order round.
  function heading(name, at) {
    let sign = isNumber[at] ? 1 : -1;
    const compare = isNumber[at] ? (a, b) => a - b : ALPHABET.compare;
    const onclick = () => {
      sign = -sign;
      order = (a, b) => sign * compare(a.cells[at], b.cells[at]);
      turnTo(0);
    };
    return cell("th", at, button(name, onclick, { title: "Sort" }));
  }

  // A row whose first cell is just what was typed comes first.
  function found() {
    const wanted = search.value.trim();
    const rows = order ? open().toSorted(order) : open();
    if (!wanted) return rows;
    const matches = matcher(wanted);
    const matching = rows.filter(({ cells }) => matches(cells.join(" ")));
    return matching.sort((a, b) => (b.cells[0] === wanted) - (a.cells[0] === wanted));
  }

  function line(row) {
    const cells = row.cells.map((each, at) => cell("td", at, cellText(each)));
    if (!page.plan.names.has(row.subject?.who)) return element("tr", {}, ...cells);
    const onclick = () => {
      [chosen, scrolled] = [row, table.scrollTop];
      show(row.subject);
    };
    const onkeydown = ({ key }) => {
      if (key === "Enter") onclick();
    };
    const className = row === chosen ? "chosen" : "";
    return element("tr", { tabIndex: 0, onclick, onkeydown, className }, ...cells);
  }

  function draw() {
    const rows = found();
    if (first >= rows.length) first = 0;
    const shown = rows.slice(first, first + LINES_ON_A_PAGE);
    const part = `${counted(first + 1)}–${counted(first + shown.length)}`;
    count.value = shown.length ? `${part} of ${counted(rows.length)}` : "No rows";
    back.disabled = first === 0;
    on.disabled = first + LINES_ON_A_PAGE >= rows.length;
    body.replaceChildren(...shown.map(line));
    table.scrollTop = scrolled;
  }

  const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
  const table = element("div", { className: "wide" }, element("table", {}, head, body));
  table.onscroll = () => (scrolled = table.scrollTop);
  const pager = element("span", { className: "zoom" }, count, back, on);
  return { parts: [toolbar(search, pager), table], draw };
}
