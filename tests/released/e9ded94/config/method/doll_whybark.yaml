# Line, certain demand: Doll and Whybark's integer multipliers.
_target_: selsp.line.planners.elsp.basic_period.doll_whybark
