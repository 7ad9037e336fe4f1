"""Rows with ruby and tags, for any engine."""
