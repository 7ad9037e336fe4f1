"""Vocabulary design: compound words, merged units and MDL subwords."""
