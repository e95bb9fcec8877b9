// Shows the rows that match the reader's choice, folds long tables, and stacks those too wide.
"use strict";

function showTable(table, bar) {
  // A table with a footer is read down its columns, so it keeps its grid and more of its rows.
  const isGrid = Boolean(table.querySelector("tfoot"));
  const foldedRows = isGrid ? 30 : 12;
  const rows = [...table.querySelectorAll("tbody tr:not([hidden])")];
  table.hidden = !rows.length;
  const wanted = JSON.parse(rows[0]?.dataset.when ?? "{}");
  table.querySelector(".chosen").textContent = bar.describe(wanted, table.dataset.errors);
  const isFolded = rows.length > foldedRows + 2 && !table.dataset.isUnfolded;
  rows.forEach((row, i) => row.classList.toggle("folded", isFolded && i >= foldedRows));

  const frame = table.querySelector(".frame");
  frame.classList.remove("stacked");
  if (!isGrid && frame.scrollWidth > frame.clientWidth) {
    const headings = [...table.querySelectorAll("th")].map((heading) => heading.textContent);
    for (const row of rows) headings.forEach((text, i) => (row.cells[i].dataset.label = text));
    frame.classList.add("stacked");
  }
  const more = table.querySelector(".more");
  Object.assign(more, { hidden: !isFolded, textContent: `Show all ${rows.length} rows` });
  more.onclick = () => {
    table.dataset.isUnfolded = "true";
    showTable(table, bar);
  };
}
