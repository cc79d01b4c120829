# Lot sizing: the exact rule for up to three products with whole-unit demand and backorder costs.
_target_: selsp.methods.optimal
_label_: Optimal rule
width: 1.0 # scales the range of stocks that is tried first
