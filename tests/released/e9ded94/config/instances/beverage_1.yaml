# Line: a template of the quasi-fixed paper's first beverage company, drawn from its published ranges.
_target_: selsp.line.wheel_plants.case_template
name: beverage_1
count: 1
seed: 0
service_measure: cycle
# Hours, boxes and euros. What the paper leaves out is marked as assumed.
products: 63
groups: 12
utilisation: 0.91
minor_setup: [0, 0]
major_setup: [1.5, 3]  # lower end assumed
interarrival_time: [24, 260]
order_size: [72, 4200]
holding_cost: [0.00014, 0.00014]
service_level: [0.95, 0.99]
relative_rate: [25, 35]  # assumed; scaled to the utilisation
space: [0.5, 1.5]  # assumed
storage: 1.5  # assumed; times the space of a plain rotation's mean stock
