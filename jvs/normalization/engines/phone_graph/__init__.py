"""The method of Iso et al. to the letter: a transcript composed with a whole recognition graph."""
