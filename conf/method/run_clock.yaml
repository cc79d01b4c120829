# Line: a wheel whose runs start no earlier than a fixed clock (strategy 5).
_target_: selsp.methods.wheel
_label_: Run clock
control: run_clock
slack: 0  # the target cycle exceeds the shortest by this share
tuning: verified  # or paper
run_length: 8760  # P, a year in the plant's time unit
simulation_runs: 20  # SR
warm_up: null  # the time before each of those runs; null for the evaluator's usual warm-up
threshold: 1.05  # psi
smoothness_step: 0.1  # phi
full_search_up_to: 14  # longer sequences of groups get fewer perturbations than the paper's
glimpse_cycles: 150  # the short run that decides an early abort; null tunes every candidate
