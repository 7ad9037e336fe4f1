"""Rules that derive the words a lexicon lacks, compiled into one small transducer."""
