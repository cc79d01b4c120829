"""Hydra configs: studies, instance generators, methods and engines."""
