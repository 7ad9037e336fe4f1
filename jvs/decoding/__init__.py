"""The recognition graph, its packed form, acoustic scores and the beam search."""
