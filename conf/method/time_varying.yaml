# Line, certain demand: unequal lots in a searched sequence, never dearer than the other methods.
_target_: selsp.methods.time_varying
_label_: Time-varying lots
max_runs: null # the most runs in a cycle
effort: 1.0 # multiplies the search's moves
