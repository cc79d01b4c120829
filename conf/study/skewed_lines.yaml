# Every stochastic line method on lines with a long tail, under targets, backorders and lost sales.
instances:
  skewed: {}
  backorders: {_use_: skewed, objective: [backorders]}
  lost_sales: {_use_: skewed, objective: [lost_sales]}
method:
  dispatch: {}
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
    skewed: {count: 1, products: [3, 3], products_a_group: 2}
    backorders: {count: 1, products: [3, 3], products_a_group: 2}
    lost_sales: {count: 1, products: [3, 3], products_a_group: 2}
  method:
    dispatch: {effort: 0.05}
    auto: {effort: 0.05}
  evaluation:
    line: {replications: 2, cycles: 100}
