"""Which of a recognizer's own transcripts can be trusted."""

#: Why a row may be left out, beside being a runner-up of its N-best list.
REASONS = ("hallucination", "loop", "unmatched", "disagreement")
