# Line: a wheel that never idles, so its cycle floats (strategy 6).
_target_: selsp.line.planners.wheel.plan_wheel
control: no_idle
tuning: verified  # or paper
run_length: 8760  # P, a year in the plant's time unit
simulation_runs: 20  # SR
threshold: 1.05  # psi
smoothness_step: 0.1  # phi
