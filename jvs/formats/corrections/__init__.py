"""Reviewed sheets, and applying them to the whole input."""
