"""Independent models and example plants that the tests and the benchmarks share.

There is a package for each family. Start at `line/simpy_wheel.py`.
"""
