// The fields for typing a word's reading, or a whole row.

const editor = {
  text: byId("new-text"),
  reading: byId("new-reading"),
  given: null, // what the fields were opened with; null while they are closed
  save: null,

  /** Without `text`, only a reading is asked for. `save` is given both as they were left. */
  open({ text, reading }, save) {
    this.given = { text, reading };
    this.save = save;
    byId("editor").hidden = false;
    byId("actions").hidden = true;
    byId("text-field").hidden = text === undefined;
    for (const [field, value] of [[this.text, text ?? ""], [this.reading, reading]]) {
      field.value = value;
      field.dataset.opened = field.value;
    }
    this.checkReading();
    this.reading.focus();
    if (text === undefined) this.reading.select();
  },

  close() {
    if (!this.given) return;
    this.given = null;
    if (document.activeElement !== byId("find")) focusWorkspace();
    byId("editor").hidden = true;
    byId("actions").hidden = false;
  },

  checkReading() {
    const stray = firstNonKana(this.reading.value);
    const warning = stray && label(`A reading must be in kana, and “${stray}” is not.`, `「${stray}」は仮名ではありません。`);
    fill(byId("warning"), warning ?? null);
    this.reading.setAttribute("aria-invalid", Boolean(stray));
    return !stray;
  },

  submit() {
    if (!this.checkReading()) return this.reading.focus();
    if (this.given.text !== undefined && !this.text.value.trim()) {
      fill(byId("warning"), label("The text is empty. Type it, or drop the row.", "表記が空です。入力するか、行を除外してください。"));
      return this.text.focus();
    }
    // A field cannot hold line breaks, so one that was left alone gives back what it was given.
    const valueOf = (field, given) => (field.value === field.dataset.opened ? given : field.value);
    const typed = { text: valueOf(this.text, this.given.text), reading: valueOf(this.reading, this.given.reading) };
    this.close();
    this.save(typed);
  },
};
