# Line: races the published methods, then improves the winner by simulation. The default.
_target_: selsp.line.planners.auto.auto
max_cycle_cv: null # a limit on the variation of the cycle and of the time between runs, such as 0.05
