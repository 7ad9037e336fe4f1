"""Rows that a program holds: lists, records, pandas frames, Arrow tables and Hugging Face datasets."""
