"""Random streams, distributions, demand tapes and service tuning. Start at `streams.py`."""
