# The lot-sizing benchmark of van Hezewijk et al. (2025), with larger plants and exactly solved ones.
instances:
  sclsp: {}
  large: {_use_: sclsp, products: [20, 30, 50]}
  small: {_use_: sclsp, products: [2, 3]}
method:
  dispatch_periods: {}
  ambs: {}
  optimal: {_on_: [small]}
  static_ss: {_on_: [sclsp]}
  tbo_ss: {_on_: [sclsp]}
  order_based: {_on_: [sclsp]}
  stabilized: {_on_: [sclsp]}
evaluation:
  rolling: {replications: 4000, solver_replications: 10}
smoke:
  instances:
    sclsp: {products: [3], capacity_factor: [1.5], demand_range: [[3, 5]], periods: 20}
    large: null
    small: {products: [2], capacity_factor: [1.5], demand_range: [[0, 8]], periods: 20}
  method:
    dispatch_periods: {effort: 0.02}
    ambs: {effort: 0.05}
  evaluation:
    rolling: {replications: 50, solver_replications: 2}
