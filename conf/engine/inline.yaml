# The same cells in this process, for debugging.
name: inline
