# Line, certain demand: Brander's Paper II, for sequence-dependent setup times and costs.
_target_: selsp.methods.changeover_doubling
_label_: Changeover doubling
