"""The dictionaries that the default model, the rules and the respellings are made from."""
