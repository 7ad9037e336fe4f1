"""Where a word comes from, as compiled code numbers it."""

ORIGINS = ("silent", "lexicon", "variant", "number", "symbol", "latin", "kana", "kanji", "unexplained")
# Where two pieces make one word, the later origin in this list names it.
SILENT, LEXICON, VARIANT, NUMBER, SYMBOL, LATIN, KANA, KANJI, UNEXPLAINED = range(len(ORIGINS))
