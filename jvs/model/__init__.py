"""A recognizer's lexicon and costs: build, store, load."""
