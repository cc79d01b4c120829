# Job shop: the plan of cpp_search or of cbc, whichever is cheaper in simulation.
_target_: selsp.methods.cpp_or_cbc
_label_: CPP or CBC
moves: 5000           # annealing moves for each trial of a cycle and a slack
trial_cycles: 1000    # cycles simulated for each trial
cycle_unit: null      # every review period is a whole multiple of this time
precision: 0.004      # 95% half-width of each product's service when levels are tuned
