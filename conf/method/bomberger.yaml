# Line, certain demand: Bomberger's dynamic programme over a basic period.
_target_: selsp.methods.bomberger
_label_: Bomberger
period_step: null # try the multiples of this; null tries 200 even periods
