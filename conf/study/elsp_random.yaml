# The deterministic line planners on random plants of 5 to 100 products at four loads.
instances:
  elsp_random: {}
method:
  common_cycle: {}
  bomberger: {}
  doll_whybark: {}
  haessler: {}
  segerstedt: {}
  frequency_doubling: {}
  changeover_doubling: {}
  annealing: {}
  time_varying: {}
smoke:
  instances:
    elsp_random: {products: [5], utilisation: [0.7]}
  method:
    annealing: {plateau: 50}
    time_varying: {effort: 0.01}
