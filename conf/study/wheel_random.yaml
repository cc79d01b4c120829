# The six wheel controls and their trade-off in epsilon, on the quasi-fixed paper's random scenarios.
instances:
  random_1: {count: 100}
  random_2: {count: 100}
method:
  bounded_runs: {tuning: paper, epsilon: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]}
  bounded_cycle: {tuning: paper, epsilon: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]}
  overproduce: {tuning: paper, epsilon: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]}
  cycle_clock: {tuning: paper}
  run_clock: {tuning: paper}
  no_idle: {tuning: paper}
evaluation:
  line: {replications: 4}
smoke:
  instances:
    random_1: {count: 1, groups: 3, products_a_group: [1, 2]}
    random_2: {count: 1, groups: 3, products_a_group: [1, 2]}
  method:
    bounded_runs: {epsilon: [0.1, 0.3]}
    bounded_cycle: {epsilon: [0.1, 0.3]}
    overproduce: {epsilon: [0.1, 0.3]}
  evaluation:
    line: {replications: 2, cycles: 100}
