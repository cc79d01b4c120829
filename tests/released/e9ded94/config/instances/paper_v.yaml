# Line: the ten items of Brander's Paper V, with random unit times, setup times and demand.
_target_: selsp.line.control_plants.random_times_plants
cases: # coefficients of variation: [a unit's time, a setup's time, a day's demand]
  [[2, 0, 0], [4, 0, 0], [8, 0, 0], [10, 0, 0], [12, 0, 0], [14, 0, 0],
   [0, 0.5, 0], [0, 1, 0], [0, 2, 0], [0, 2.5, 0], [0, 3, 0], [0, 3.5, 0],
   [4, 1, 0.4], [8, 2, 0.8], [12, 3, 1.2]]
