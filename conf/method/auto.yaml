# Line: races the published methods, then improves the winner by simulation. The default.
_target_: selsp.methods.auto
_label_: Auto
max_cycle_cv: null # a limit on the variation of the cycle and of the time between runs, such as 0.05
effort: 1.0 # scales the search, from 0.01 to 10; service is verified in full at any effort
