# Every product once a cycle, with stock for a number of cycles.
_target_: my_methods.cycles_of_cover
cover: 1.5
