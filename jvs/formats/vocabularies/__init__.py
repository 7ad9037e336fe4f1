"""A recognizer's words: lexicons, symbol tables and tokens."""
