"""Cyclic planners for certain demand: the economic lot scheduling problem (ELSP)."""
