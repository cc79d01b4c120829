# Line, certain demand: Haessler's powers of two, with Haessler and Hogue's repair.
_target_: selsp.methods.haessler
_label_: Haessler
halve: true # false only stretches the period
period_step: null # stretch the period to a multiple of this
