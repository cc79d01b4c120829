# Every deterministic line planner on the published plants.
instances:
  elsp_published: {names: [three_items, bom1, bom2, bom3, bom4, changeovers]}
  proportional: {_use_: elsp_published, names: [disassembly_1, disassembly_2]}
method:
  common_cycle: {}
  bomberger: {}
  doll_whybark: {}
  haessler: {}
  segerstedt: {}
  frequency_doubling: {}
  disassembly: {_on_: [proportional]}
  changeover_doubling: {}
  annealing: {first_fit: [false, true]}
  other_seeds: {_use_: annealing, _on_: [elsp_published], search: [1, 2, 3, 4, 5, 6, 7, 8, 9]}
  time_varying: {max_runs: [null, 50]}
smoke:
  instances:
    elsp_published: {names: [three_items]}
    proportional: {names: [disassembly_2]}
  method:
    annealing: {plateau: 50}
    other_seeds: {plateau: 50, search: 1}
    time_varying: {effort: 0.01}
