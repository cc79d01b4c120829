# Static uncertainty for 600 years, since 60 leave its fill rates uncertain by up to 0.8 points.
instances:
  rolling_plants: {utilisation: [0.7]}
  tight: {_use_: rolling_plants, tbo: [3, 5, mixed], utilisation: [0.85]}
method:
  static_uncertainty: {horizon: 12}
  whole_year: {_use_: static_uncertainty, _on_: [rolling_plants], horizon: 48}
evaluation:
  rolling: {replications: 600, warm_up: 1}
smoke:
  instances:
    rolling_plants: {tbo: [2], periods: 24}
    tight: {tbo: [mixed], periods: 24}
  evaluation:
    rolling: {replications: 3}
