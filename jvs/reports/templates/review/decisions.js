// The reviewer's decisions, and what they make of each row.
//
// A decision has an `action`: correct, confirm or drop. Its target is a group, a group within one row
// (an exception), or a whole row (an edit). The narrowest target wins.

const wordTarget = (group, row) => (row ? `g${group.number}r${row.firstNumber}` : `g${group.number}`);
const rowTarget = (row) => `r${row.firstNumber}`;

const decisions = {
  byTarget: new Map(),
  history: [],
  isDownloaded: true,
  settledRows: 0,

  load() {
    this.byTarget = new Map(storage.load());
    this.history = [];
    this.countRows();
  },

  countRows() {
    this.settledRows = rows.filter((row) => isSettled(stateOfRow(row))).length;
  },

  /** Takes pairs of a target and its decision, or null to clear it. `place` is where undoing returns to. */
  change(pairs, place) {
    const before = pairs.map(([target]) => [target, this.byTarget.get(target)]);
    this.history.push({ before, place });
    this.write(pairs);
  },

  undo() {
    const { before, place } = this.history.pop();
    this.write(before);
    return place;
  },

  write(pairs) {
    for (const [target, decision] of pairs) {
      if (decision) this.byTarget.set(target, decision);
      else this.byTarget.delete(target);
    }
    this.isDownloaded = false;
    this.countRows();
    storage.save([...this.byTarget]);
  },

  onGroup(group) {
    return this.byTarget.get(wordTarget(group));
  },

  /** The decision that was made for this row alone, if any. */
  exception(group, row) {
    return this.byTarget.get(rowTarget(row)) ?? this.byTarget.get(wordTarget(group, row));
  },

  onWord(group, row) {
    return this.exception(group, row) ?? this.onGroup(group);
  },

  /** The decision in force for a group, or for one of its rows. A group of one row is that row. */
  at(group, row) {
    if (group.rows.length === 1) return this.onWord(group, group.rows[0]);
    return row ? this.onWord(group, row) : this.onGroup(group);
  },

  /** The targets of the decisions that were made there, which a new one replaces. */
  targetsAt(group, row) {
    const ofRow = (one) => [wordTarget(group, one), rowTarget(one)];
    let targets = row ? ofRow(row) : [wordTarget(group)];
    if (group.rows.length === 1) targets = [wordTarget(group), ...ofRow(group.rows[0])];
    return targets.filter((target) => this.byTarget.has(target));
  },
};

/** A word's new reading, or null if the decision gives none. */
const correctedReading = (decision) => (decision?.action === "correct" && !("text" in decision) ? decision.reading : null);

/** A key of STATES. One dropped word drops the row; otherwise every faulty word needs a decision. */
function stateOfRow(row) {
  const actions = row.faults.map((group) => decisions.onWord(group, row)?.action);
  if (actions.includes("drop")) return "drop";
  if (actions.includes(undefined)) return actions.some(Boolean) ? "partly" : "undecided";
  return actions.includes("correct") ? "correct" : "confirm";
}

/** A group is also settled when each of its rows is, by exceptions or through other words. */
function stateOfGroup(group) {
  const decision = decisions.at(group, null);
  if (decision) return decision.action;
  const actions = group.rows.map((row) => (stateOfRow(row) === "drop" ? "drop" : decisions.onWord(group, row)?.action));
  if (actions.includes(undefined)) return actions.some(Boolean) ? "partly" : "undecided";
  return ["correct", "confirm", "drop"].find((action) => actions.includes(action));
}

const isSettled = (state) => state !== "undecided" && state !== "partly";

/** The row as it should be, and its `decision` in the sheet, which is null if it has no line there. */
function outcomeOf(row) {
  const { text, reading } = row;
  const edit = decisions.byTarget.get(rowTarget(row));
  if (edit) return { decision: edit.action, text: edit.text, reading: edit.reading };
  const state = stateOfRow(row);
  if (state === "drop" || state === "confirm") return { decision: state, text, reading };

  const made = row.faults.map((group) => decisions.onWord(group, row));
  const actions = made.map((decision) => decision?.action);
  // A confirmation holds for the whole row, so it waits for the row's other words. A correction need not.
  if (!actions.includes("correct")) return { decision: null, text, reading };
  const pieces = [...row.pieces];
  made.forEach((decision, word) => {
    if (decision?.action === "correct") pieces[2 * word + 1] = inScriptOf(reading, decision.reading);
  });
  // If it were only corrected, the row would be flagged again for the word that was confirmed.
  const decision = state === "correct" && actions.includes("confirm") ? "confirm" : "correct";
  return { decision, text, reading: pieces.join("") };
}
