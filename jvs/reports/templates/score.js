"use strict";
const byId = (id) => document.getElementById(id);
const list = byId("alignments").tBodies[0];
const textOf = (row, side) => [...row.querySelectorAll(side)].map((cell) => cell.textContent).join("");
const fold = (text) => text.normalize("NFKC").toLowerCase();
const rows = [...list.rows].map((row, order) => ({
  row,
  order,
  errors: Number(row.dataset.errors),
  text: fold([row.cells[0].textContent, textOf(row, ".said"), textOf(row, ".heard")].join("\n")),
}));

function filter() {
  const wanted = fold(byId("find").value.trim());
  const matches = byId("show").value.split(" ");
  const system = byId("system")?.value;
  let count = 0;
  for (const { row, text } of rows) {
    const fits = matches.includes(row.dataset.match) && (!system || row.dataset.system === system);
    row.hidden = !(fits && text.includes(wanted));
    count += !row.hidden;
  }
  byId("count").textContent = `${count.toLocaleString("en")} of ${rows.length.toLocaleString("en")}`;
}

function sort() {
  const byErrors = byId("order").value === "errors";
  rows.sort((a, b) => (byErrors && b.errors - a.errors) || a.order - b.order);
  list.append(...rows.map(({ row }) => row));
}

for (const event of ["input", "change"]) byId("filters").addEventListener(event, filter);
byId("order").addEventListener("change", sort);
byId("filters").hidden = false;
filter();
