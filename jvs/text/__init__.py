"""Japanese text: cleaning, kana, reading equivalence and numerals."""
