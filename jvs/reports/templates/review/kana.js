// Readings that the reviewer types, and how they go into a row.

const shifted = (kana, distance) => String.fromCharCode(kana.charCodeAt(0) + distance);
const toKatakana = (text) => text.replace(/[ぁ-ゖゝゞ]/g, (kana) => shifted(kana, 0x60));
const toHiragana = (text) => text.replace(/[ァ-ヶヽヾ]/g, (kana) => shifted(kana, -0x60));
const folded = (text) => toKatakana(text.normalize("NFKC")).toLowerCase();

/** The first letter or digit that is not kana, for which jvs would reject the reading. */
const firstNonKana = (reading) => reading.normalize("NFKC").match(/(?![ぁ-ゖゝゞァ-ヺー-ヾ])[\p{L}\p{N}]/u)?.[0];

function isInHiragana(reading) {
  const count = (pattern) => reading.match(pattern)?.length ?? 0;
  return count(/[ぁ-ゖ]/g) > count(/[ァ-ヺｦ-ﾝ]/g);
}

/** A word's new reading, in the script that the transcriber used for the row. */
const inScriptOf = (rowReading, reading) => (isInHiragana(rowReading) ? toHiragana(reading) : reading);
