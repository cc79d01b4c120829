# Wagner and Smits's stochastic experiments on plants of our own, and their model against simulation.
instances:
  renewal: {size_scvs: [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 3, 5]}
  base_case: {_use_: renewal}
  load_50: {_use_: renewal, utilisation: 0.5}
  load_85: {_use_: renewal, utilisation: 0.85}
  load_95: {_use_: renewal, utilisation: 0.95}
method:
  stochastic_annealing: {_on_: [renewal, load_50, load_85, load_95], tuning: paper}
  retuned: {_use_: stochastic_annealing, _on_: [base_case], tuning: verified}
  short_searches:
    _use_: stochastic_annealing
    _on_: [base_case]
    plateau: [10, 20, 30, 40, 50]
    plateaus: 6
    search: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
    tuning: paper
evaluation:
  line: {replications: 4, cycles: 2500} # At a load of 0.95, a long wait lasts for hundreds of cycles.
smoke:
  instances:
    renewal: {count: 1, size_scvs: [1, 2]}
    base_case: {count: 1}
    load_50: null
    load_85: null
    load_95: {count: 1}
  method:
    stochastic_annealing: {plateaus: 2}
    retuned: {plateaus: 2}
    short_searches: {plateau: 10, search: [0, 1]}
  evaluation:
    line: {replications: 2, cycles: 100}
