"""The one simulator of a line."""
