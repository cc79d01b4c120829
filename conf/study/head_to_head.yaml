# Every stochastic line method on the same plants and demand, each retuned to the same service.
instances:
  bomberger_random: {}
  random_1: {count: 10}
  random_2: {count: 10}
  beverage_1: {storage: null}  # Only the wheels and auto know of a storage limit.
  beverage_2: {}
  pharma_1: {}
  pharma_2: {}
method:
  auto: {}
  no_idle: {}
  bounded_runs: {}
  bounded_cycle: {}
  overproduce: {}
  cycle_clock: {}
  run_clock: {}
  safety_stock: {}
  independent_items: {}
  stochastic_annealing: {}
  runout: {lots: [segerstedt, bomberger]}
smoke:
  instances:
    bomberger_random: null
    random_1: {count: 1, groups: 2, products_a_group: [1, 1], interarrival_time: [4, 4]}
    random_2: null
    beverage_1: null
    beverage_2: null
    pharma_1: null
    pharma_2: null
  method:
    auto: {effort: 0.05}
  evaluation:
    line: {replications: 2, cycles: 100}
