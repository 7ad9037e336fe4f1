// Where the reviewer is: on a group, or on one of its rows.

const cursor = {
  listed: groups, // those that the search finds
  group: groups[0], // null if it finds none
  row: null,
  firstShown: 0, // where the group's rows were turned to, while none is selected

  place() {
    return { group: this.group, row: this.row };
  },

  /** The row that playing and editing act on. */
  nearestRow() {
    return this.row ?? this.group.rows[this.firstShown];
  },

  moveTo({ group, row = null, firstShown = 0 }) {
    if (group !== this.group || row !== this.row) player.pause();
    Object.assign(this, { group, row, firstShown });
  },

  /** Among groups, or among a group's rows. Stepping off those leads back to the groups. */
  step(distance) {
    const { group, row } = this;
    const neighbour = row && group.rows[group.rows.indexOf(row) + distance];
    if (neighbour) this.moveTo({ group, row: neighbour });
    else if (row && distance < 0) this.moveTo({ group });
    else this.moveTo({ group: this.listed[this.listed.indexOf(group) + distance] ?? group });
  },

  /** Goes round to the start. Returns whether there is one. */
  toUndecided() {
    const next = this.listed.indexOf(this.group) + 1;
    const order = [...this.listed.slice(next), ...this.listed.slice(0, next)];
    const group = order.find((group) => !isSettled(stateOfGroup(group)));
    if (group) this.moveTo({ group });
    return Boolean(group);
  },

  /** Lists the groups with `query` in their word, or in a row's id or text. A whole id selects its row. */
  find(query) {
    const wanted = folded(query.trim());
    const inWord = (group) => (group.searched ??= folded(`${group.surface}\n${group.reading}`)).includes(wanted);
    const inRow = (row) => (row.searched ??= folded(`${row.id}\n${row.text}`)).includes(wanted);
    this.listed = wanted ? groups.filter((group) => inWord(group) || group.rows.some(inRow)) : groups;
    const row = wanted ? rows.find((row) => row.id === query.trim()) : null;
    if (row) this.moveTo({ group: row.faults[0], row });
    else if (wanted || !this.group) this.moveTo({ group: this.listed.find(inWord) ?? this.listed[0] ?? null });
  },
};
