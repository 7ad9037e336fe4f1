// Keys, clicks and the start.

// By `event.code`, the key's place. With an IME on, `event.key` is "Process" or a kana.
const KEYS = {
  KeyJ: "next",
  KeyK: "previous",
  KeyL: "enterRows",
  KeyH: "leaveRows",
  ArrowDown: "next",
  ArrowUp: "previous",
  ArrowRight: "enterRows",
  ArrowLeft: "leaveRows",
  Escape: "leaveRows",
  KeyN: "nextUndecided",
  KeyT: "type",
  KeyC: "confirm",
  KeyD: "drop",
  KeyE: "edit",
  KeyX: "clear",
  KeyP: "play",
  KeyU: "undo",
  KeyS: "download",
  KeyF: "find",
  Slash: "help",
};
for (let number = 1; number <= 9; number++) {
  KEYS[`Digit${number}`] = KEYS[`Numpad${number}`] = `suggestion${number}`;
}

function commandOf(event) {
  if (event.altKey) return null;
  if (event.ctrlKey || event.metaKey) return event.code === "KeyZ" && !event.shiftKey ? "undo" : null;
  // Outside the workspace the arrows scroll the page. So do the number pad's, without Num Lock.
  if (event.code.startsWith("Arrow") && !byId("workspace").contains(event.target)) return null;
  if (event.code.startsWith("Numpad") && /^(Arrow|Page|Home|End|Clear)/.test(event.key)) return null;
  return KEYS[event.code];
}

/** Safari ends a composition before it sends the key that did so, and only the 229 tells. */
const belongsToIme = (event) => event.isComposing || event.keyCode === 229 || event.key === "Process";

function onKeyInField(event) {
  const isEnter = event.code === "Enter" || event.code === "NumpadEnter" || event.key === "Enter";
  if (belongsToIme(event) || event.repeat || !(isEnter || event.code === "Escape")) return;
  event.preventDefault();
  if (event.target === byId("find")) focusWorkspace();
  else if (isEnter) editor.submit();
  else editor.close();
  draw();
}

function onKey(event) {
  if (event.target instanceof HTMLInputElement) return onKeyInField(event);
  if (editor.given) {
    // What was typed must not be lost to a shortcut.
    if (event.code === "Escape") editor.close();
    return;
  }
  const command = commandOf(event);
  if (!command) return;
  event.preventDefault();
  // A key that is held down moves on, but does not decide word after word unseen.
  if (!event.repeat || command === "next" || command === "previous") run(command);
}

function onClick(event) {
  const { command, page, first } = event.target.closest("button")?.dataset ?? {};
  const group = groups[event.target.closest("[data-group]")?.dataset.group];
  const row = rows[event.target.closest("[data-row]")?.dataset.row];
  if (!(command || page || group || row)) return;
  // The second half of a double click would decide the next word, and redrawing would undo a selection of text.
  if (event.detail > 1 && event.target.closest("#actions")) return;
  if (row && !command && !getSelection().isCollapsed) return;

  editor.close();
  if (page === "group") cursor.moveTo({ group: cursor.listed[first] });
  else if (page === "row") cursor.moveTo({ group: cursor.group, firstShown: Number(first) });
  else if (group) cursor.moveTo({ group });
  // Listening to a row does not narrow the next decision to it.
  else if (row && command === "play") return playOrStop(row);
  else if (row) cursor.moveTo({ group: cursor.group, row });
  if (command) run(command);
  else draw();
}

/** Calls `listener` when a field's text has changed, but not for an IME's unfinished letters. */
function onTyped(field, listener) {
  field.addEventListener("input", (event) => event.isComposing || listener());
  field.addEventListener("compositionend", listener);
}

document.addEventListener("keydown", onKey);
byId("workspace").addEventListener("click", onClick);
byId("cancel").addEventListener("click", () => editor.close());
byId("apply").addEventListener("click", () => {
  editor.submit();
  draw();
});
onTyped(editor.reading, () => editor.checkReading());
onTyped(byId("find"), () => {
  editor.close();
  cursor.find(byId("find").value);
  draw();
});
// Another tab has the same page open. Without this, the next decision here would overwrite that tab's.
addEventListener("storage", (event) => {
  if (event.key !== storage.key) return;
  decisions.load();
  draw();
});
addEventListener("beforeunload", (event) => {
  if (!storage.works && !decisions.isDownloaded) event.preventDefault();
});

storage.check();
decisions.load();
if (decisions.byTarget.size) {
  say(label("Your earlier decisions are restored.", "前回までの判断を復元しました。"));
  if (isSettled(stateOfGroup(cursor.group))) cursor.toUndecided();
}
byId("workspace").hidden = false;
draw();
focusWorkspace();
