# Every job-shop method at its defaults, on shops unlike the test bed.
instances:
  small: &shop
    _use_: job_shops
    configurations: 1
    seed: 1
    net_utilisation: [0.5, 0.8, 0.92]
    setup_time: [[60, 120]]
    setup_cost: [[0, 0], [60, 120]]
    fill_rate: [0.95]
    products: 4
    machines: 3
    operations: 2
  large: {<<: *shop, products: 20, machines: 8, operations: 3}
  one_machine: {<<: *shop, products: 8, machines: 1, operations: 1}
  long_routings: {<<: *shop, products: 6, machines: 6, operations: 5}
  skewed: {<<: *shop, products: 8, machines: 4, demand_share: [0.05, 3], unit_time: [0.2, 8]}
  steady: {<<: *shop, products: 8, machines: 4, interarrival_scv: 0, setup_scv: 0, processing_scv: 0}
  bursty: {<<: *shop, products: 8, machines: 4, interarrival_scv: 4, setup_scv: 4, processing_scv: 4}
  per_batch: {<<: *shop, products: 8, machines: 4, processing: per_batch}
method:
  cbc: {}
  cpp: {}
  cpp_search: {}
  cpp_or_cbc: {}
evaluation:
  jobshop: {replications: 10, cycles: 3000}
smoke:
  instances:
    small: &few {net_utilisation: [0.5], setup_cost: [[60, 120]], products: 3, machines: 2, operations: 2}
    large: *few
    one_machine: {<<: *few, machines: 1, operations: 1}
    long_routings: *few
    skewed: *few
    steady: *few
    bursty: *few
    per_batch: *few
  method:
    cbc: {precision: 0.05}
    cpp: {samples: 50, precision: 0.05}
    cpp_search: &quick {moves: 100, trial_cycles: 200, precision: 0.05}
    cpp_or_cbc: *quick
  evaluation:
    jobshop: {replications: 2, cycles: 500}
