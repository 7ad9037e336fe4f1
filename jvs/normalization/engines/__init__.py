"""The ways to search a row. Each follows `protocol.Engine`."""
