// A table that can be searched and sorted. Only a page of it is ever in the document.

const LINES_ON_A_PAGE = 15;
const ALPHABET = new Intl.Collator("en", { numeric: true });

const cellText = (cell) => cell?.toLocaleString("en", { maximumFractionDigits: 2 }) ?? "";

function listingView({ columns, rows: given }) {
  const rows = [...given];
  const isNumber = columns.map((_, at) => rows.some((row) => typeof row[at] === "number"));
  const cell = (tag, at, content) =>
    element(tag, { className: isNumber[at] ? "number" : "" }, content);
  const body = element("tbody");
  const pages = pager(LINES_ON_A_PAGE, draw);
  const search = searchBox("Search", () => {
    pages.open(0);
    draw();
  });

  // Numbers begin with the largest, and a second click turns the order round.
  function heading(name, at) {
    let sign = isNumber[at] ? 1 : -1;
    const compare = isNumber[at] ? (a, b) => a - b : ALPHABET.compare;
    const onclick = () => {
      sign = -sign;
      rows.sort((a, b) => sign * compare(a[at], b[at]));
      pages.open(0);
      draw();
    };
    return cell("th", at, element("button", { onclick, title: "Sort" }, name));
  }

  // A row whose first cell is just what was typed comes first.
  function found() {
    const wanted = search.value.trim();
    if (!wanted) return rows;
    const matches = matcher(wanted);
    const matching = rows.filter((row) => matches(row.join(" ")));
    return matching.sort((a, b) => (b[0] === wanted) - (a[0] === wanted));
  }

  function draw() {
    const line = (row) =>
      element("tr", {}, ...row.map((each, at) => cell("td", at, cellText(each))));
    body.replaceChildren(...pages.cut(found()).map(line));
  }

  const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
  const table = element("div", { className: "wide" }, element("table", {}, head, body));
  return { parts: [toolbar(search, pages.control), table], draw };
}
