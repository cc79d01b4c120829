# Line, certain demand: Brander's chapter 3 heuristic, with the profitable use of the facility.
_target_: selsp.methods.frequency_doubling
_label_: Frequency doubling
