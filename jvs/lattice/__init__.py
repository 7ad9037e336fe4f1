"""Lattices and N-best lists: reading, rescoring and writing them."""
