"""Bytes and lines: opening, decoding, gzip, and outputs that appear whole or not at all."""
