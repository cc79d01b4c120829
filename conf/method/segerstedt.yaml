# Line, certain demand: Segerstedt's search over frequencies.
_target_: selsp.methods.segerstedt
_label_: Segerstedt
max_cover: null # the longest that one lot may last
