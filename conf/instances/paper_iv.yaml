# Line: the ten items of Brander's Paper IV, with normal demand.
_target_: selsp.generators.random_demand_plants
service_levels: [0.9, 0.95, 0.99]
dispersions: [0.5, 1, 2] # the variance of a day's demand over its mean
