"""Transcripts: a module for each format, and the one reader that every command shares."""
