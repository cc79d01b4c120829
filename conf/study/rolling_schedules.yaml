# Four rolling strategies on eight plants for 61 years (Meistering and Stadtler, Tables 3 and 4).
instances:
  rolling_plants: {}
method:
  static_ss: {}
  tbo_ss: {}
  order_based: {}
  stabilized: {}
evaluation:
  rolling: {replications: 60, warm_up: 1}
smoke:
  instances:
    rolling_plants: {tbo: [2, mixed], utilisation: [0.85], periods: 24}
  evaluation:
    rolling: {replications: 3}
