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
  annealing: {first_fit: [true, false]}
  time_varying: {max_runs: [null, 50]}
smoke:
  instances:
    elsp_published: {names: [three_items]}
    proportional: {names: [disassembly_2]}
  method:
    annealing: {plateau: 50}
    time_varying: {effort: 0.01}
