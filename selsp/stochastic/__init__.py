"""Random streams, distributions, demand tapes, service tuning and intervals. Start at `streams.py`."""
