# Cyclical against non-cyclical control on 240 job shops (Van Nyen et al.), and cpp_search.
instances:
  job_shops: {}
method:
  cbc: {}
  cpp: {}
  cpp_active: {_use_: cpp, _label_: "CPP, active", scheduler: active} # the paper names neither
  cpp_search: {}
evaluation:
  jobshop: {replications: 10, cycles: 3000}
smoke:
  instances:
    job_shops:
      configurations: 1
      products: 4
      machines: 3
      operations: 2
      net_utilisation: [0.65, 0.85]
      setup_time: [[30, 60]]
      setup_cost: [[0, 0], [20, 40]]
      fill_rate: [0.98]
  method:
    cbc: {precision: 0.01}
    cpp: {precision: 0.01}
    cpp_active: {precision: 0.01}
    cpp_search: {moves: 500, trial_cycles: 300, precision: 0.01}
  evaluation:
    jobshop: {replications: 4, cycles: 1000}
