"""Batch experiments in stochastic lot scheduling."""
