# Line: a template of the quasi-fixed paper's first tablet maker, drawn from its published ranges.
_target_: selsp.generators.case_template
name: pharma_1
count: 1
seed: 0
service_measure: cycle
# Hours, boxes and euros. What the paper leaves out is marked as assumed.
products: 42
groups: 8
utilisation: 0.93
minor_setup: [0.25, 0.75]  # lower end assumed
major_setup: [3.5, 5]
interarrival_time: [15, 38]
order_size: [4000, 25000]
holding_cost: [0.00008, 0.00025]
service_level: [0.98, 0.99]
relative_rate: [25, 35]  # assumed; scaled to the utilisation
space: [0.5, 1.5]  # assumed
storage: null  # assumed ample
