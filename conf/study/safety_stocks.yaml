# Brander's Papers IV and V: analytic safety stocks for a fixed sequence, against simulation.
instances:
  paper_iv: {}
  paper_v: {}
  base_case: {_use_: paper_iv, service_levels: [0.95], dispersions: [1]}
  appendix_f: {_use_: bomberger_random, names: [bom4], dispersions: [0.5, 1, 2], demand_distribution: normal}
method:
  safety_stock:
    _on_: [paper_iv, paper_v]
    sequence: &sequence A,B,D,G,I, E,D,F,G,H,J, B,D,G,I, E,D,G,H,J, A,B,D,G,I, E,D,F,G,H,J, B,D,G,I,C, E,D,G,H,J
    busy_fraction: [1.0, 0.97]
    tuning: paper
  independent_items: {_on_: [base_case], sequence: *sequence, busy_fraction: 1.0, tuning: paper}
  by_idle_time:
    _use_: safety_stock
    _on_: [base_case]
    sequence: *sequence
    busy_fraction: [1.0, 0.99, 0.98, 0.97, 0.96, 0.95]
    tuning: [paper, verified]
  haessler_hogue_sequence:
    _use_: safety_stock
    _on_: [appendix_f]
    sequence: B,D,H,I, C,D,E,F,H,J, B,D,H,I, C,D,E,G,H,J, B,D,H,I, C,D,E,F,H,J, A,B,D,H,I, C,D,E,H,J
    busy_fraction: 1.0
    tuning: paper
evaluation:
  line: {replications: 25, cycles: 1000}
smoke:
  instances:
    paper_iv: {service_levels: [0.95], dispersions: [1]}
    paper_v: {cases: [[4, 1, 0.4]]}
    appendix_f: {dispersions: [1]}
  method:
    by_idle_time: {busy_fraction: 0.98, tuning: paper}
  evaluation:
    line: {replications: 2, cycles: 100}
