# Brander's Paper III: Bomberger's and Segerstedt's lots under run-out-time control.
instances:
  paper_iii: {}
  no_safety_stock: {_use_: paper_iii, variations: [0.3], service_level: 0.5}
  base_case: {_use_: paper_iii, variations: [0.3]}
method:
  runout:
    _on_: [paper_iii, no_safety_stock]
    lots: [segerstedt, bomberger]
    smoothing: [0.1, 0.0]
    day: 1.0
    tuning: paper
  retuned:
    _use_: runout
    _on_: [base_case]
    lots: [segerstedt, bomberger]
    smoothing: [0.1, 0.0]
    day: 1.0
    tuning: verified
evaluation:
  line: {replications: 20, cycles: 300}
smoke:
  instances:
    paper_iii: {variations: [0.3]}
    no_safety_stock: null
  method:
    runout: {smoothing: 0.1}
    retuned: {lots: segerstedt, smoothing: 0.0}
  evaluation:
    line: {replications: 2, cycles: 50}
