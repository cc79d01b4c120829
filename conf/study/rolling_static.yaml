# Static uncertainty over 12 and 48 periods, and the hindsight yardstick (Tables 3 to 6).
instances:
  rolling_plants: {}
  table_5: {_use_: rolling_plants, tbo: [mixed], utilisation: [0.85]}
method:
  static_uncertainty: {_on_: [rolling_plants], horizon: [12, 48]}
  hindsight: {_on_: [table_5]}
evaluation:
  rolling: {replications: 60, warm_up: 1}
smoke:
  instances:
    rolling_plants: {tbo: [2, mixed], utilisation: [0.85], periods: 24}
    table_5: {periods: 8, product_count: [3]}
  evaluation:
    rolling: {replications: 3}
