# Line, certain demand: Segerstedt's search over frequencies.
_target_: selsp.methods.segerstedt
max_cover: null # the longest that one lot may last
