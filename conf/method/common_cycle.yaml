# Line, certain demand: every product once a cycle.
_target_: selsp.methods.common_cycle
_label_: Common cycle
