# Line, certain demand: Brander's chapter 3 heuristic, with the profitable use of the facility.
_target_: selsp.line.planners.elsp.brander.frequency_doubling
