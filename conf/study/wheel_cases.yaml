# The six wheel controls and their trade-off in epsilon, on templates of four company cases.
instances:
  beverage_1: {}
  beverage_2: {}
  pharma_1: {}
  pharma_2: {}
method:
  bounded_runs: {tuning: paper, warm_up: 17520, epsilon: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]}
  bounded_cycle: {tuning: paper, warm_up: 17520, epsilon: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]}
  overproduce: {tuning: paper, warm_up: 17520, epsilon: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]}
  cycle_clock: {tuning: paper, warm_up: 17520}
  run_clock: {tuning: paper, warm_up: 17520}
  no_idle: {tuning: paper, warm_up: 17520}
evaluation: # Independent years, in hours. With one plant a case, we score more than the paper's 20.
  line: {replications: 100, length: 8760, warm_up: 17520, equal_service: true}
smoke:
  instances:
    beverage_1: {products: 6, groups: 3, utilisation: 0.97}
    beverage_2: null
    pharma_1: {products: 5, groups: 3}
    pharma_2: null
  method:
    bounded_runs: {epsilon: [0.1, 0.3]}
    bounded_cycle: {epsilon: [0.1, 0.3]}
    overproduce: {epsilon: [0.1, 0.3]}
  evaluation:
    line: {replications: 2}
