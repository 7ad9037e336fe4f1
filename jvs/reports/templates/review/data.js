// The flagged rows and their groups, as review_groups.py writes them.

const data = JSON.parse(byId("data").textContent);

/** A group is a faulty word, or a kind of rejection. `total` counts its rows that did not fit on the page too. */
const groups = data.groups.map(([kind, surface, reading, suggestions, total, doubt], number) => ({
  number,
  kind,
  surface,
  reading,
  suggestions,
  total,
  doubt,
  isWord: Boolean(surface || reading),
  canConfirm: Boolean(surface || reading) && kind !== "unknown",
  rows: [],
}));

/** `faults` has the group of each faulty word in order. Their readings are the odd ones of `pieces`. */
const rows = data.rows.map(([id, text, reading, reason, words, faults, pieces, audio, original], number) => ({
  number,
  id,
  text,
  reading,
  reason,
  words,
  faults: faults.map((group) => groups[group]),
  pieces,
  audio,
  original: original ?? [text, reading],
}));

// A sheet cannot tell apart rows with the same id, text and reading, so they share the first one's decisions.
const firstNumbers = new Map();
for (const row of rows) {
  const cells = JSON.stringify([row.id, ...row.original]);
  if (!firstNumbers.has(cells)) firstNumbers.set(cells, row.number);
  row.firstNumber = firstNumbers.get(cells);
  for (const group of new Set(row.faults)) group.rows.push(row);
}

/** Each has a surface, a reading unless that says the same, and a group if it is faulty. */
function wordsOf(row) {
  const faults = row.faults.values();
  return row.words.split(" ").map((word) => {
    if (word === "") {
      const group = faults.next().value;
      return { surface: group.surface, reading: group.reading, group };
    }
    const [surface, reading] = word.split("\t");
    return { surface, reading };
  });
}
