"""What can be true at a position in a row. A word or a rule's piece may need some of these where it starts.

Only the five that lexicons use are stored. The others belong to the rules, which are built again whenever
this file changes, so a new trait is one more line, up to bit 62. `kernels/row.py` says where each holds.
"""

from jvs.model.table import AFTER_LETTER as AFTER_LETTER
from jvs.model.table import NEVER as NEVER
from jvs.model.table import NOT_AFTER_NUMBER as NOT_AFTER_NUMBER
from jvs.model.table import PREDICTING as PREDICTING
from jvs.model.table import UNSPOKEN as UNSPOKEN

AFTER_NUMBER = 1 << 16
AFTER_MONTH = 1 << 17
ACRONYM = 1 << 18  # the character is a capital in a short run of them
INDEPENDENT = 1 << 19  # the character does not lean on the one before it, as ョ and ー do
SECOND_PASS = 1 << 20  # the first search found no good path
BREAKABLE = 1 << 21  # not inside a run of digits or of Latin letters
LETTER = 1 << 22
HIRAGANA = 1 << 23
OUTSIDE_NUMBER = 1 << 24  # not at a comma or a point between digits
MINUS = 1 << 25  # a hyphen before a digit, where it cannot be joining two things
AFTER_FIGURE = 1 << 26  # after one of 0 to 9
CAPITAL_LETTER = 1 << 27
SMALL_LETTER = 1 << 28
STARTS_RUBY = 1 << 29  # the first character of a stretch whose reading the text gives

# What the characters around a number make of it. `kernels/notation.py` says where each of these holds.
FIGURE = 1 << 30  # the first of a run of digits
AFTER_SPACE = 1 << 31  # a space parts the character from the digits before it
NUMBERS_NAME = 1 << 32  # digits that end a name in Latin letters, as in PS4
STARTS_TIME = 1 << 33  # 9:00 or 9時
STARTS_YEAR = 1 << 34  # of an era: 6年, 元年 or 6.4.1
AFTER_ERA = 1 << 35  # after 令和, or a lone R
AFTER_MONTH_NO = 1 << 36  # after 月の
AFTER_POSTAL_MARK = 1 << 37
STARTS_FRACTION = 1 << 38
STARTS_PROPER_FRACTION = 1 << 39
ENDS_FRACTION = 1 << 40  # the character after it
BETWEEN_NUMBERS = 1 << 41  # a sign that is an operator there
IN_EQUATION = 1 << 42  # such a sign, with = further on
PLUS = 1 << 43  # a plus sign before a digit, and not between numbers
OPENS_WEEKDAY = 1 << 44  # the bracket in 1日(月)
WEEKDAY = 1 << 45  # a day's short name inside those brackets
