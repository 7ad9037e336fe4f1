"""The fst engine: the composition built with pynini, one row at a time. It is the tests' oracle."""
