"""How a row came out of a search, as compiled code numbers it, and the limits that a row must keep."""

EXACT, EXTENDED, PREDICTED, REVIEW, NO_WORDS, TOO_LONG, NOT_KANA, NO_PATH, NOT_IN_GRAPH = range(9)
USABLE = EXACT  # inside a search: nothing is wrong so far

MAX_TEXT = 2000
MAX_READING = 10000
