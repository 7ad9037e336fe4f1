// What the keys and the buttons do. Each acts where the cursor is, and the page is drawn afterwards.

function decide(decision) {
  const { group, row } = cursor;
  const replaced = decisions.targetsAt(group, row).map((target) => [target, null]);
  decisions.change([...replaced, [wordTarget(group, row), decision]], cursor.place());
  const count = row ? 1 : group.rows.filter((row) => !decisions.exception(group, row)).length;
  const corrected = decision.action === "correct" && [" → ", shown(decision.reading, 60)];
  const extent = label(rowCount(count), `${grouped(count)} 行`);
  say(label(...STATES[decision.action].words), ": ", nameOf(group), corrected, " · ", extent);
  advance();
}

function advance() {
  const { group, row } = cursor;
  if (row && row !== group.rows.at(-1)) cursor.step(1);
  else if (row && !isSettled(stateOfGroup(group))) cursor.moveTo({ group });
  else if (!cursor.toUndecided()) sayAllDecided();
}

function sayAllDecided() {
  if (cursor.listed === groups) say(label("All are decided. Download the corrections.", "すべて判断済みです。修正シートを保存してください。"));
  else say(label("All that the search found are decided.", "検索結果はすべて判断済みです。"));
}

function typeReading() {
  const { group, row } = cursor;
  editor.open({ reading: correctedReading(decisions.at(group, row)) ?? group.reading }, (typed) => {
    const reading = folded(typed.reading.trim());
    if (reading === group.reading) say(label("The reading is unchanged.", "読みは変わっていません。"));
    else decide({ action: "correct", reading });
  });
}

function editRow() {
  const { group } = cursor;
  const row = cursor.nearestRow();
  cursor.moveTo({ group, row });
  const before = outcomeOf(row);
  editor.open(before, ({ text, reading }) => {
    const equals = (other) => text === other.text && reading === other.reading;
    if (equals(before)) return say(label("The row is unchanged.", "行は変わっていません。"));
    const action = equals(row) && group.canConfirm ? "confirm" : "correct";
    decisions.change([[rowTarget(row), { action, text, reading }]], cursor.place());
    say(label(...STATES[action].words), ": ", shown(text, 60), " ", shown(reading, 60));
    advance();
  });
}

function clearDecision() {
  const targets = decisions.targetsAt(cursor.group, cursor.row);
  if (!targets.length) return say(label("No decision was made here.", "ここでの判断はありません。"));
  decisions.change(targets.map((target) => [target, null]), cursor.place());
  say(label("Cleared", "判断を消しました"), ": ", nameOf(cursor.group));
}

function undo() {
  if (!decisions.history.length) return say(label("There is nothing to undo.", "元に戻す操作はありません。"));
  const place = decisions.undo();
  if (!cursor.listed.includes(place.group)) {
    byId("find").value = "";
    cursor.find("");
  }
  cursor.moveTo(place);
  say(label("Undone", "元に戻しました"), ": ", nameOf(place.group));
}

function download() {
  const lines = sheetRows();
  if (!lines.length) return warn(label("No row is decided yet.", "判断済みの行がまだありません。"));
  downloadSheet(lines);
  decisions.isDownloaded = true;
  const english = `Downloaded ${rowCount(lines.length)}. Run the same command again, adding`;
  const japanese = `${grouped(lines.length)} 行を保存しました。次を追加して再実行してください`;
  say(label(english, japanese), " ", element("code", {}, `--corrections ${SHEET_NAME}`));
}

function play() {
  const row = cursor.nearestRow();
  if (row.audio === null) warn(label("This row names no local audio file.", "この行にはローカルの音声ファイルがありません。"));
  else playOrStop(row);
}

function toggleHelp() {
  byId("help").hidden = !byId("help").hidden;
  byId("show-help").setAttribute("aria-expanded", !byId("help").hidden);
}

function onlyIf(isPossible, command) {
  if (isPossible) command();
  else warn(label("That cannot settle these rows. Edit or drop them.", "この行には使えません。編集か除外をしてください。"));
}

const PAGE_COMMANDS = { undo, download, help: toggleHelp, find: () => byId("find").select() };

const GROUP_COMMANDS = {
  next: () => cursor.step(1),
  previous: () => cursor.step(-1),
  enterRows: () => cursor.moveTo({ group: cursor.group, row: cursor.nearestRow() }),
  leaveRows: () => cursor.moveTo({ group: cursor.group }),
  nextUndecided: () => cursor.toUndecided() || sayAllDecided(),
  type: () => onlyIf(cursor.group.isWord, typeReading),
  confirm: () => onlyIf(cursor.group.canConfirm, () => decide({ action: "confirm" })),
  drop: () => decide({ action: "drop" }),
  edit: editRow,
  clear: clearDecision,
  play,
};
for (let number = 1; number <= 9; number++) {
  GROUP_COMMANDS[`suggestion${number}`] = () => {
    const reading = cursor.group.suggestions[number - 1];
    if (reading === undefined) warn(label(`There is no suggestion ${number}.`, `候補 ${number} はありません。`));
    else decide({ action: "correct", reading });
  };
}

function run(command) {
  editor.close();
  if (command in PAGE_COMMANDS) PAGE_COMMANDS[command]();
  else if (cursor.group) GROUP_COMMANDS[command]();
  draw();
}
