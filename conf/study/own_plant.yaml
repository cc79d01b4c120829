# Your own plants under what-if factors: set instances.files.paths. By default, the three examples.
# Keep 1.0 among the factors: it is today, against which the report sets each scenario.
instances:
  files:
    paths: ["example:line", "example:jobshop", "example:lotsizing"]
    demand_factor: [1.0, 1.1]
    setup_factor: [1.0, 0.5]
method: # Each runs on the plants of its own family.
  auto: {}
  cpp_or_cbc: {}
  clsp: {}
  stabilized: {}
smoke:
  instances:
    files: {demand_factor: 0.8, setup_factor: 1.0}
  method:
    auto: {effort: 0.02}
    cpp_or_cbc: {moves: 500, trial_cycles: 300, precision: 0.01}
  evaluation:
    line: {replications: 4, cycles: 100}
    rolling: {replications: 2}
    jobshop: {replications: 4, cycles: 300}
