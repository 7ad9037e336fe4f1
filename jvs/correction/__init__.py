"""Correct a recognizer's text towards a domain, by sound."""
