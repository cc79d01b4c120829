"""What the families and the pipeline share: errors, base types, kernels. Start at `model.py`."""
