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

// A time plays its segment from a file that the reader chose.
const stem = (name) => fold(name).replace(/^.*[\\/]/, "").replace(/\.[a-z0-9]{2,4}$/, "");
let playing = { file: null, end: Infinity };

function fileOf(recording) {
  const files = [...byId("media").files];
  const names = [stem(recording), stem(recording).replace(/-[^-]+$/, "")]; // the second lacks the channel
  const named = names.map((name) => files.find((file) => stem(file.name) === name)).find(Boolean);
  const isOnlyOne = [...list.querySelectorAll("a")].every((link) => link.dataset.recording === recording);
  return named ?? (isOnlyOne ? files[0] : undefined);
}

function play(event) {
  const { recording, start, end } = event.target.dataset;
  if (start === undefined || !byId("media").files.length) return;
  event.preventDefault();
  const file = fileOf(recording);
  const player = byId("player");
  byId("playing").textContent = file ? file.name : `None of the chosen files is named ${recording}.`;
  if (!file) return;
  if (file !== playing.file) {
    URL.revokeObjectURL(player.src);
    player.src = URL.createObjectURL(file);
  }
  playing = { file, end: Number(end) || Infinity };
  player.hidden = false;
  player.currentTime = Number(start);
  player.play().catch((error) => {
    if (error.name !== "AbortError") byId("playing").textContent = `This browser cannot play ${file.name}.`;
  });
}

function stopAtEnd({ target: player }) {
  if (player.currentTime < playing.end) return;
  playing.end = Infinity;
  player.pause();
}

if (byId("listen")) {
  list.addEventListener("click", play);
  byId("player").addEventListener("timeupdate", stopAtEnd);
  byId("listen").hidden = false;
}
