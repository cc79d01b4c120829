# Line: Bomberger's ten items with random demand.
_target_: selsp.generators.random_bomberger
names: [bom1, bom2, bom3, bom4] # a quarter, half, three quarters and all of his demand
dispersions: [10, 100] # the variance of a day's demand over its mean
demand_distribution: gamma
service_level: 0.95
service_measure: cycle
