# Job shop: a common cycle by local search and optimal timing, chosen on simulated cost.
_target_: selsp.methods.cpp_search
_label_: CPP search
moves: 5000           # annealing moves for each trial of a cycle and a slack
trial_cycles: 1000    # cycles simulated for each trial
cycle_unit: null      # the cycle is a whole multiple of this time
precision: 0.004      # 95% half-width of each product's service when levels are tuned
