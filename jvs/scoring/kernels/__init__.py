"""The compiled part of lenient CER and of the kinds of error. `jvs.scoring.compared` calls it."""
