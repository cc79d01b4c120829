# Lot sizing: our own rule, which searches for the lots that leave the cheapest stocks.
_target_: selsp.methods.dispatch_periods
_label_: Dispatch by period
effort: 1.0 # scales the periods that it learns from, from 0.01 to 10
