# Line: a wheel whose cycles start no earlier than a fixed clock (strategy 4).
_target_: selsp.line.planners.wheel.plan_wheel
control: cycle_clock
slack: 0  # the target cycle exceeds the shortest by this share
tuning: verified  # or paper
run_length: 8760  # P, a year in the plant's time unit
simulation_runs: 20  # SR
threshold: 1.05  # psi
smoothness_step: 0.1  # phi
