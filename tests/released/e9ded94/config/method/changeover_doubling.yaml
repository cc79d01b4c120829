# Line, certain demand: Brander's Paper II, for sequence-dependent setup times and costs.
_target_: selsp.line.planners.elsp.brander.changeover_doubling
