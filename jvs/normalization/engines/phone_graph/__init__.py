"""The paper's method to the letter: a transcript composed with a whole recognition graph."""
