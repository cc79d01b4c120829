# Line, certain demand: every product once a cycle.
_target_: selsp.line.planners.elsp.basic_period.common_cycle
