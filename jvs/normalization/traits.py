"""What can be true at a position in a row. A word or a rule's piece may need some of these where it starts.

Only the four that lexicons use are stored. The others belong to the rules, which are built again whenever
this file changes, so a new trait is one more line, up to bit 62. `kernels/row.py` says where each holds.
"""

from jvs.model.table import AFTER_LETTER as AFTER_LETTER
from jvs.model.table import NEVER as NEVER
from jvs.model.table import NOT_AFTER_NUMBER as NOT_AFTER_NUMBER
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
UNREAD = 1 << 27  # the row has no reading
