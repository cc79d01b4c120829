# Line, certain demand: Bomberger's dynamic programme over a basic period.
_target_: selsp.line.planners.elsp.basic_period.bomberger
period_step: null # try the multiples of this; null tries 200 even periods
