# Line: the quasi-fixed paper's random scenario 2, 12 groups with uneven demand and holding costs.
_target_: selsp.line.wheel_plants.random_scenario
name: random_2
count: 100
seed: 0
service_measure: cycle
groups: 12
# Ranges, in hours, units and euros.
products_a_group: [1, 8]
minor_setup: [0.5, 0.75]
major_setup: [3, 5]
production_rate: [25000, 35000]
service_level: [0.90, 0.99]
interarrival_time: [24, 48]
order_size: [15000, 30000]
holding_cost: [0.00008, 0.0005]
utilisation: [0.85, 0.95]
