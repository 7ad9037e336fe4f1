"""From a spelling and a reading to words: the composition, its two engines, and derived words."""
