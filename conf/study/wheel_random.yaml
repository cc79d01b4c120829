# The six wheel controls and their trade-off in epsilon, on the quasi-fixed paper's random scenarios.
instances:
  random_1: {count: 100}
  random_2: {count: 100}
# The paper raises epsilon until the cycle varies as a free one does, which here it does at 0.25.
method:
  bounded_runs: {tuning: paper, warm_up: 17520, epsilon: [0.1, 0.15, 0.2, 0.25]}
  bounded_cycle: {tuning: paper, warm_up: 17520, epsilon: [0.1, 0.15, 0.2, 0.25]}
  overproduce: {tuning: paper, warm_up: 17520, epsilon: [0.1, 0.15, 0.2, 0.25]}
  cycle_clock: {tuning: paper, warm_up: 17520}
  run_clock: {tuning: paper, warm_up: 17520}
  no_idle: {tuning: paper, warm_up: 17520}
evaluation: # Independent years, in hours. The paper does not give its warm-up; ours is two years.
  line: {replications: 20, length: 8760, warm_up: 17520, equal_service: true}
smoke:
  instances:
    random_1: {count: 1, groups: 3, products_a_group: [1, 2]}
    random_2: {count: 1, groups: 3, products_a_group: [1, 2]}
  method:
    bounded_runs: {epsilon: [0.1, 0.3]}
    bounded_cycle: {epsilon: [0.1, 0.3]}
    overproduce: {epsilon: [0.1, 0.3]}
  evaluation:
    line: {replications: 2}
