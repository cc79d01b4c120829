"""What every model family and the pipeline share: errors, base types, compiled kernels."""
