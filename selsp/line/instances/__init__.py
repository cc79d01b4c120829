"""Generators of lines, a module for each kind of plant. Start at `wheels.py`."""
