"""From transcripts to an adapted language model: corpora, weights and learning curves."""
