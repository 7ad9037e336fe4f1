"""Where a word comes from, as compiled code numbers it."""

# Where two pieces make one word, the later origin in this list names it. The order also decides a row's
# status: it is exact only if no word's origin comes after "lexicon".
# Stored phrases hold these numbers, up to that of "dictionary": add new ones after it.
ORIGINS = (
    *("silent", "lexicon", "variant", "number", "symbol", "latin", "kana", "kanji"),
    "dictionary",  # a dictionary lists the word, but the model's lexicon lacks it
    "ruby",  # only the text's own ruby reads it so
    "unexplained",
)
SILENT, LEXICON, VARIANT, NUMBER, SYMBOL, LATIN, KANA, KANJI, DICTIONARY, RUBY, UNEXPLAINED = range(
    len(ORIGINS)
)
