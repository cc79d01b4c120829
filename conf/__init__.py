"""Hydra configs: studies, instance generators, methods and engines. Start at `config.yaml`."""
