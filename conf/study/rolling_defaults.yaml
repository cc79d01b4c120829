# Every lot-sizing method at its defaults on small plants of both generators, to show where one is weak.
instances:
  usual: &plant {_use_: rolling_plants, tbo: [mixed], utilisation: [0.85], product_count: [4], periods: 24}
  cycles: {<<: *plant, tbo: [1, 12]}
  tight: {<<: *plant, utilisation: [0.95]}
  erratic: {<<: *plant, demand_cv: [0.6]}
  seasonal: {<<: *plant, season: [0.15]}
  high_target: {<<: *plant, service_level: 0.995}
  setup_times: {<<: *plant, setup_time: 150}
  sclsp: {products: [2], demand_range: [[0, 8]], periods: 24}
method:
  clsp: {}
  static_ss: {}
  tbo_ss: {}
  order_based: {}
  stabilized: {}
  static_uncertainty: {}
  hindsight: {}
  ambs: &slow {_on_: [usual, tight, sclsp]} # each takes half a minute a plant
  dispatch_periods: *slow
  optimal: {_on_: [sclsp]}
evaluation:
  rolling: {replications: 10}
smoke:
  instances:
    usual: null
    cycles: null
    tight: null
    erratic: null
    seasonal: null
    high_target: null
    setup_times: null
    sclsp: {capacity_factor: [1.5], periods: 12}
  method:
    ambs: {effort: 0.05}
    dispatch_periods: {effort: 0.02}
  evaluation:
    rolling: {replications: 2}
