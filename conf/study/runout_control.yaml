# Brander's Paper III: Bomberger's and Segerstedt's lots under run-out-time control.
instances: # The paper draws demand rates after each event, and most events are 0.1 days apart.
  paper_iii: {demand_step: 0.1}
  no_safety_stock: {_use_: paper_iii, variations: [0.3], demand_step: 0.1, service_level: 0.5}
  load_92: {_use_: paper_iii, variations: [0.3], demand_step: 0.1, utilisation: 0.92}
  daily_draws: {_use_: paper_iii, variations: [0.3, 0.5], demand_step: 1.0}
method:
  runout:
    lots: [segerstedt, bomberger]
    smoothing: [0.1, 0.0] # the paper's, and the default
    day: 1.0
    tuning: paper
    opening_stocks: {"1": 17000, "2": 22000, "3": 50000, "4": 6000} # Table 1
    opening_variances: {"1": 3000, "2": 6000, "3": 12000, "4": 600}
evaluation: # The paper's 960 days. Its 5 repetitions would leave the backorders too uncertain.
  line: {replications: 100, length: 860, warm_up: 100}
smoke:
  instances:
    paper_iii: {variations: [0.3]}
    no_safety_stock: null
    load_92: null
    daily_draws: null
  method:
    runout: {smoothing: 0.1}
  evaluation:
    line: {replications: 2}
