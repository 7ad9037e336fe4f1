"use strict";
// Building elements, and labels in both languages. Users' text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en");
const rowCount = (count) => `${grouped(count)} ${count === 1 ? "row" : "rows"}`;

/** Children may be strings, nodes, or arrays of them. Those that are null or false are skipped. */
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  fill(made, ...children);
  return made;
}

function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter((child) => child !== null && child !== false));
}

const label = (english, japanese) => [english, " ", element("span", { class: "ja", lang: "ja" }, japanese)];

/** A user's text for the eye: cut short, with control characters drawn, and ∅ for nothing. */
function shown(text, longest = 300) {
  const short = text.length > longest ? `${text.slice(0, longest)}…` : text;
  const drawn = short.replace(/[\x00-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0)));
  return element("bdi", { lang: "ja" }, withoutLoneSurrogates(drawn, "\ufffd") || "∅");
}

const withoutLoneSurrogates = (text, replacement) => text.replace(/\p{Surrogate}/gu, replacement);

// The kinds of fault in review_rows.py.
const FAULTS = {
  misread: ["The reading is wrong or unlikely", "読みが合わないか、疑わしい"],
  left_out: ["The reading leaves this out", "読みが抜けている"],
  extra: ["Nothing in the text is read so", "表記にない読みがある"],
  unknown: ["No reading was given, and none is known", "読みがなく、推定もできない"],
  no_words: ["Nothing to say aloud", "読み上げる語がない"],
  too_long: ["Too long", "長すぎる"],
  not_kana: ["The reading is not kana", "読みに仮名以外がある"],
  no_path: ["Cannot be aligned", "表記と読みが対応しない"],
  not_in_graph: ["Not in the graph", "グラフにない"],
  missing_reading: ["The reading is missing", "読みがない"],
  missing_text: ["The text is missing", "表記がない"],
  only_noise: ["Only noise", "雑音のみ"],
  unreadable: ["The line cannot be read", "行を読み込めない"],
};

const STATES = {
  undecided: { sign: "", words: ["Undecided", "未判断"] },
  partly: { sign: "…", words: ["Partly decided", "一部のみ判断済み"] },
  correct: { sign: "✎", words: ["Corrected", "修正"] },
  confirm: { sign: "✓", words: ["Confirmed", "承認"] },
  drop: { sign: "✕", words: ["Dropped", "除外"] },
};
