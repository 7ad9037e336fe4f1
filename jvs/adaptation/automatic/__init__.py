"""Which of a recognizer's own transcripts can be trusted."""
