# Line: the four items of Brander's Paper III, with uniform daily demand.
_target_: selsp.generators.runout_plants
variations: [0, 0.1, 0.2, 0.3, 0.4, 0.5] # the largest departure from the mean, as a share of it
service_level: 0.95
