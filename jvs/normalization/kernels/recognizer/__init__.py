"""The compiled search over a recognizer's own words."""
