"""Finding and reading the files of a folder that has one for each clip."""
