# Line: a template of the quasi-fixed paper's second beverage company, drawn from its published ranges.
_target_: selsp.line.wheel_plants.case_template
name: beverage_2
count: 1
seed: 0
service_measure: cycle
# Hours, boxes and euros. What the paper leaves out is marked as assumed.
products: 56
groups: 11
utilisation: 0.62
minor_setup: [0, 0]
major_setup: [2, 4.5]
interarrival_time: [24, 38]
order_size: [96, 2400]
holding_cost: [0.00017, 0.00017]
service_level: [0.95, 0.99]
relative_rate: [25, 35]  # assumed; scaled to the utilisation
space: [0.5, 1.5]  # assumed
storage: null  # assumed ample
