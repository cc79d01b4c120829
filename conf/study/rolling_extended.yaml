# The rolling strategies beyond the paper: tight capacity, seasons, variation, limits, size.
instances:
  tight: {_use_: rolling_plants, tbo: [2, 5, mixed], utilisation: [0.9, 0.95]}
  seasonal: {_use_: rolling_plants, tbo: [mixed], utilisation: [0.85], season: [0.15, 0.3]}
  variation: {_use_: rolling_plants, tbo: [mixed], utilisation: [0.85], demand_cv: [0.1, 0.4]}
  large: {_use_: rolling_plants, tbo: [mixed], utilisation: [0.85], product_count: [12, 24]}
  limits: {_use_: rolling_plants, tbo: [mixed], utilisation: [0.85]}
method:
  static_ss: {}
  tbo_ss: {}
  order_based: {}
  stabilized: {}
  other_limits: {_use_: stabilized, _on_: [limits], control_margin: [0.0, 0.0025, 0.01, 0.02]}
  lower_only: {_use_: stabilized, _on_: [limits], upper_control: false}
  upper_only: {_use_: stabilized, _on_: [limits], lower_control: false}
evaluation:
  rolling: {replications: 20, warm_up: 1}
smoke:
  instances:
    tight: {tbo: [2], utilisation: [0.9], periods: 8}
    seasonal: {season: [0.15], periods: 8}
    variation: {demand_cv: [0.1], periods: 8}
    large: {product_count: [12], periods: 8}
    limits: {periods: 8}
  evaluation:
    rolling: {replications: 2}
