"""The compiled search. Only the engines import it."""
