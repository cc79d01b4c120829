"""One machine that makes several products, in a sequence or by a rule. Start at `plant.py`."""

import lazy_loader

# The names in __init__.pyi load on first use, so building a plant does not import numba.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
