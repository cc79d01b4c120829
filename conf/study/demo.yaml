# A few cells of every family, in under a minute once compiled.
instances:
  random_1: {count: 3, groups: 5, products_a_group: [1, 3]}
  elsp_published: {names: [bom2, bom4]}
  bomberger_random: {names: [bom4], dispersions: [10]}
  job_shops:
    configurations: 1
    net_utilisation: [0.75]
    setup_time: [[30, 60]]
    setup_cost: [[20, 40]]
    fill_rate: [0.98]
  rolling_plants: {tbo: [mixed], utilisation: [0.85]}
method:
  no_idle: {_on_: [random_1]}
  overproduce: {_on_: [random_1], epsilon: [0.25, 0.5]}
  common_cycle: {_on_: [elsp_published]}
  haessler: {_on_: [elsp_published]}
  time_varying: {_on_: [elsp_published]}
  safety_stock: {_on_: [bomberger_random], tuning: verified}
  stochastic_annealing: {_on_: [bomberger_random], tuning: verified, plateaus: 4}
  cbc: {}
  cpp: {}
  cpp_search: {}
  tbo_ss: {}
  stabilized: {}
evaluation:
  line: {replications: 20, cycles: 500}
  rolling: {replications: 10}
smoke:
  instances:
    random_1: {count: 1, groups: 3}
    elsp_published: {names: [three_items]}
  evaluation:
    line: {replications: 3, cycles: 100}
    jobshop: {replications: 3, cycles: 300}
    rolling: {replications: 2}
