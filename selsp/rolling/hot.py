"""The decorator for the beam search's innermost kernels."""

from selsp.core.jit import Function, _compile


def hot(function: Function) -> Function:
    """A kernel that allocates no array or list, which spares it all reference counting."""
    return _compile(function, _nrt=False)
