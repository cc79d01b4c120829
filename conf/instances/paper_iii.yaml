# Line: the four items of Brander's Paper III, with uniform demand rates.
_target_: selsp.generators.runout_plants
variations: [0, 0.1, 0.2, 0.3, 0.4, 0.5] # the largest departure from the mean, as a share of it
service_level: 0.95
demand_step: null # days between draws of the rates; null for one
utilisation: null # scales all demand; null for the paper's 0.88
