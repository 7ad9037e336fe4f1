"""The search over a recognizer's own words, under its n-gram model."""
