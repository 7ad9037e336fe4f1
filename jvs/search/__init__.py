"""Keywords in speech, and catalogs by voice."""
