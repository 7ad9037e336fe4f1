"""The compiled search from a hypothesis to the domain's words."""
