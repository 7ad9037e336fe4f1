"""Whole jobs from files to files: what each command does, as one Python call."""
