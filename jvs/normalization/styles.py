"""The styles in which a search can write its words."""

import numpy as np

# Words are separated by spaces. In the FIELDS style a word is surface, reading, token and origin, with tabs.
PAIRS, TOKENS, FIELDS = range(3)
SPANS = 3  # not text: a SPAN for each word in the first output, and the row's pronunciation in the second
# Two more for a recognizer's words, both like FIELDS. ENTRIES has each word's spelling and pronunciation
# as a lexicon would, and ARCS has the word of every arc that is kept.
ENTRIES, ARCS = 4, 5
FEATURES = 6  # not text: for the trainer, the features of each best path, as keys of 8 bytes
NOTHING = 7  # for a search that only checks the readings

SPAN = np.dtype(
    [
        ("row", "<i4"),
        ("start", "<i4"),  # in characters, not counting spaces
        ("end", "<i4"),
        ("reading_start", "<i4"),  # in kana of the given reading
        ("reading_end", "<i4"),
        ("entry", "<i4"),  # of the lexicon, or NO_ENTRY
        ("origin", "<i4"),
        ("pronunciation_start", "<i4"),  # in bytes of the second output
        ("pronunciation_end", "<i4"),
    ]
)
NO_ENTRY = -1
