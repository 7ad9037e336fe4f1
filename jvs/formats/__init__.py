"""Reading and writing files: transcripts in every format, encodings, gzip and atomic output."""
