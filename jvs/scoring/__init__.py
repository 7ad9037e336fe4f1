"""Error rates of recognizer output: SER, CER, alignments and significance."""
