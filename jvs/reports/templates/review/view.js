// Drawing the page. Only the pages of groups and rows that hold the cursor become elements.

const GROUPS_A_PAGE = 50;
const ROWS_A_PAGE = 25;

function say(...parts) {
  byId("message").className = "";
  fill(byId("message"), parts);
}

function warn(...parts) {
  say(parts);
  byId("message").className = "problem";
}

function draw() {
  const hadFocus = byId("workspace").contains(document.activeElement);
  drawProgress();
  drawGroups();
  byId("detail").hidden = !cursor.group;
  if (cursor.group) {
    drawFault(cursor.group);
    drawActions(cursor.group, cursor.row);
    drawRows(cursor.group);
  }
  // The button that had the focus may be gone or disabled.
  if (hadFocus && (document.activeElement === document.body || document.activeElement.disabled)) focusWorkspace();
}

const focusWorkspace = () => byId("workspace").focus({ preventScroll: true });

function drawProgress() {
  const done = grouped(decisions.settledRows);
  const english = `${done} of ${rowCount(rows.length)} decided`;
  fill(byId("progress"), label(english, `${grouped(rows.length)} 行中 ${done} 行を判断済み`));
  byId("undo").disabled = !decisions.history.length;
}

function nameOf(group, longest = 60) {
  if (!group.isWord) return label(...FAULTS[group.kind]);
  return [shown(group.surface, longest), " ", element("span", { class: "soft" }, shown(group.reading, longest))];
}

function drawGroups() {
  const items = pageOf(cursor.listed, cursor.group, GROUPS_A_PAGE, "group").map((group) => {
    const state = stateOfGroup(group);
    return element(
      "div",
      { class: `group ${state}`, "data-group": group.number, "aria-current": group === cursor.group },
      element("span", { class: "status", title: STATES[state].words.join(" ") }, STATES[state].sign),
      element("span", { class: "name" }, nameOf(group)),
      element("span", { class: "number soft" }, grouped(group.rows.length)),
    );
  });
  fill(byId("groups"), items.length ? items : element("p", {}, label("Nothing found", "見つかりません")));
  reveal(byId("groups"));
}

function drawFault(group) {
  const facts = [label(...(group.isWord ? FAULTS[group.kind] : ["Rejected: edit or drop", "使えない行: 編集か除外"]))];
  if (group.doubt !== null) facts.push(" · ", label("Doubt", "疑わしさ"), ` ${group.doubt.toFixed(2)}`);
  if (group.total > group.rows.length) {
    const missing = group.total - group.rows.length;
    facts.push(" · ", label(`${rowCount(missing)} more did not fit`, `ほか ${grouped(missing)} 行は掲載外`));
  }
  fill(byId("fault"), element("h2", {}, nameOf(group)), element("p", { class: "soft" }, facts));
}

function drawActions(group, row) {
  const count = group.rows.length;
  if (row) {
    const back = count > 1 && [" ", commandButton("leaveRows", "H", label("Back to all rows", "全行に戻る"))];
    fill(byId("scope"), label("For this row only:", "この行だけ:"), " ", shown(row.id, 80), back);
  } else if (count > 1) {
    fill(byId("scope"), label(`For all ${rowCount(count)}`, `${grouped(count)} 行すべてに適用`));
  } else {
    fill(byId("scope"), label("For its one row", "この 1 行に適用"));
  }

  const made = decisions.at(group, row);
  const corrected = correctedReading(made);
  const suggestions = group.suggestions.slice(0, 9).map((reading, index) => {
    const name = reading ? ["→ ", shown(reading, 60)] : label("Remove it from the reading", "読みから削除");
    return commandButton(`suggestion${index + 1}`, `${index + 1}`, name, reading === corrected);
  });
  const isTyped = corrected !== null && !group.suggestions.includes(corrected);
  fill(
    byId("actions"),
    suggestions,
    group.isWord && commandButton("type", "T", label("Type a reading", "読みを入力"), isTyped),
    group.canConfirm && commandButton("confirm", "C", label("Confirm as right", "このまま承認"), made?.action === "confirm"),
    commandButton("drop", "D", label("Drop", "除外"), made?.action === "drop"),
    decisions.targetsAt(group, row).length > 0 && commandButton("clear", "X", label("Clear", "判断を消す")),
  );
}

function commandButton(command, key, name, isPressed = null) {
  const button = element("button", { "data-command": command }, key && [element("kbd", {}, key), " "], name);
  if (isPressed !== null) button.setAttribute("aria-pressed", isPressed);
  return button;
}

function drawRows(group) {
  const list = byId("rows");
  const page = pageOf(group.rows, cursor.nearestRow(), ROWS_A_PAGE, "row");
  fill(list, page.map((row, index) => rowElement(row, group, row.reason !== page[index - 1]?.reason)));
  if (cursor.row) reveal(list);
  else list.scrollTop = 0;
}

function rowElement(row, group, showsReason) {
  const state = stateOfRow(row);
  const words = group.isWord ? wordsOf(row).map((word) => wordElement(word, group)) : shown(row.text);
  const keyFor = (key) => (row === cursor.nearestRow() ? key : null);
  return element(
    "div",
    { class: `row ${state}`, "data-row": row.number, "aria-current": row === cursor.row },
    element("span", { class: "id" }, shown(row.id, 80)),
    element(
      "div",
      { class: "body" },
      element("div", { class: "words", lang: "ja" }, words),
      !group.isWord && element("div", {}, shown(row.reading)),
      showsReason && element("div", { class: "why" }, shown(row.reason)),
      state !== "undecided" && outcomeElement(row, group, state),
    ),
    row.audio !== null && commandButton("play", keyFor("P"), label("Play", "再生")),
    commandButton("edit", keyFor("E"), label("Edit", "編集")),
  );
}

function wordElement({ surface, reading, group }, current) {
  if (reading === undefined) return element("span", {}, surface);
  const ruby = element("ruby", {}, surface || "∅", element("rt", {}, reading || "∅"));
  return group ? element("mark", { class: group === current ? "" : "other" }, ruby) : ruby;
}

function outcomeElement(row, group, state) {
  const { text, reading } = outcomeOf(row);
  return element(
    "div",
    { class: "outcome" },
    element("b", {}, STATES[state].sign, " ", label(...STATES[state].words)),
    Boolean(decisions.exception(group, row)) && group.rows.length > 1 && [" · ", label("this row only", "この行だけ")],
    text !== row.text && [" · ", shown(text)],
    reading !== row.reading && [" · ", shown(reading)],
  );
}

/** The page of `items` that holds `current`. Also draws the buttons that turn it. */
function pageOf(items, current, size, name) {
  const start = Math.floor(Math.max(items.indexOf(current), 0) / size) * size;
  const end = Math.min(start + size, items.length);
  const turn = (sign, first, title) => {
    const button = element("button", { "data-page": name, "data-first": first, "aria-label": title }, sign);
    button.disabled = first < 0 || first >= items.length;
    return button;
  };
  const range = `${grouped(start + 1)}–${grouped(end)} / ${grouped(items.length)}`;
  const buttons = [turn("‹", start - size, "Previous 前へ"), range, turn("›", start + size, "Next 次へ")];
  fill(byId(`${name}-pages`), items.length > size && buttons);
  return items.slice(start, end);
}

/** Unlike scrollIntoView, this leaves the window where it is. */
function reveal(list) {
  const item = list.querySelector('[aria-current="true"]');
  if (!item) return;
  const lowest = item.offsetTop + item.offsetHeight - list.clientHeight;
  list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), item.offsetTop);
}
