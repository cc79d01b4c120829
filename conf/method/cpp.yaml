# Job shop: a common cycle with fixed sequences, from randomly sampled schedules (Van Nyen et al.).
_target_: selsp.methods.cpp
_label_: CPP
scheduler: non_delay  # or active; annealing swaps in the scheduler of cpp_search
samples: 1000         # schedules for each cycle length
slack_step: 0.01      # added to the slack after each unstable plan
cycle_unit: null      # the cycle is a whole multiple of this time
precision: 0.004      # 95% half-width of each product's service when levels are tuned
