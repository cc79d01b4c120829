# Every line method at its defaults on a small plant of every generator, to show where one is weak.
instances:
  beverage_1: {products: 8, groups: 4}
  beverage_2: {products: 8, groups: 4}
  pharma_1: {products: 8, groups: 4}
  pharma_2: {products: 8, groups: 4}
  random_1: {count: 1, groups: 4, products_a_group: [1, 3]}
  random_2: {count: 1, groups: 4, products_a_group: [1, 3]}
  skewed: {count: 1, products: [10, 10]}
  bomberger_random: {names: [bom2], dispersions: [10]}
  renewal: {count: 1}
  paper_iii: {variations: [0.3], demand_step: 0.1}
  paper_iv: {service_levels: [0.95], dispersions: [1]}
  paper_v: {cases: [[4, 1, 0.4]]}
  elsp_published: {names: [bom4, changeovers]}
  elsp_random: {products: [10], utilisation: [0.85]}
method:
  auto: {}
  dispatch: {}
  no_idle: {}
  bounded_runs: {}
  bounded_cycle: {}
  overproduce: {}
  cycle_clock: {}
  run_clock: {}
  safety_stock: {}
  independent_items: {}
  stochastic_annealing: {}
  runout: {}
  common_cycle: &certain {_on_: [elsp_published, elsp_random]}
  bomberger: *certain
  doll_whybark: *certain
  haessler: *certain
  segerstedt: *certain
  frequency_doubling: *certain
  changeover_doubling: *certain
  annealing: *certain
  time_varying: *certain
evaluation:
  line: {replications: 4}
smoke:
  instances:
    beverage_1: null
    beverage_2: null
    pharma_1: null
    pharma_2: null
    random_1: null
    random_2: null
    skewed: null
    bomberger_random: null
    renewal: null
    paper_iii: null
    paper_iv: null
    paper_v: null
    elsp_published: {names: [three_items]}
    elsp_random: null
  method:
    auto: {effort: 0.01}
    dispatch: {effort: 0.01}
    time_varying: {effort: 0.01}
  evaluation:
    line: {replications: 2, cycles: 100}
