"""Turn the other dictionaries' entries into phrases, and into evidence about the lexicon's own words."""
