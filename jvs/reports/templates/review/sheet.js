// The corrections sheet. Its cells are guarded as jvs/formats/tables/cell_guard.py guards them.

const SHEET_NAME = "corrections.csv";
const SHEET_COLUMNS = ["id", "text", "reading", "decision", "original_text", "original_reading"];

// What Python takes for a space and for a digit.
const SPACE = "\\p{White_Space}\\x1c-\\x1f";
const DIGIT = /\p{Nd}/u;
const PADDED = new RegExp(`^[${SPACE}]|[${SPACE}]$`, "u");
const CONVERTIBLE = new RegExp(
  `^(?:[\\p{Nd}${SPACE}.,:/%()$¥\\\\€£+\\-年月日時分秒元emtshrap]|明治|大正|昭和|平成|令和|午前|午後)+$`,
  "iu",
);
const MONTH =
  /jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?/giu;

function needsGuard(cell) {
  const characters = [...cell];
  if (cell.startsWith("'") || PADDED.test(cell)) return true;
  if (/^[=+\-@−#]/.test((characters[0] ?? "").normalize("NFKC"))) return true;
  if (characters.length > 300 || /^(?:0|[1-9][0-9]{0,10})$/.test(cell)) return false;
  const plain = cell.normalize("NFKC");
  if (["true", "false"].includes(plain.toLowerCase())) return true;
  const numeric = plain.replace(MONTH, "/");
  if (/^[A-Za-z]+[0-9]+$/.test(numeric)) return false;
  return DIGIT.test(plain) && CONVERTIBLE.test(numeric);
}

function sheetCell(cell) {
  const guarded = needsGuard(cell) ? `'${cell}` : cell;
  const quoted = /[",\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
  return withoutLoneSurrogates(quoted, "?"); // as in every file that jvs writes
}

/** The cells of each decided row, in the order of the input. */
function sheetRows() {
  const lines = [];
  for (const row of rows) {
    const { decision, text, reading } = outcomeOf(row);
    if (decision) lines.push([row.id, text, reading, decision, ...row.original]);
  }
  return lines;
}

function downloadSheet(lines) {
  const csv = [SHEET_COLUMNS, ...lines].map((cells) => `${cells.map(sheetCell).join(",")}\r\n`).join("");
  const url = URL.createObjectURL(new Blob(["\ufeff", csv], { type: "text/csv;charset=utf-8" }));
  element("a", { href: url, download: SHEET_NAME }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}
