# Line: a template of the quasi-fixed paper's second tablet maker, drawn from its published ranges.
_target_: selsp.generators.case_template
name: pharma_2
count: 1
seed: 0
service_measure: cycle
# Hours, boxes and euros. What the paper leaves out is marked as assumed.
products: 45
groups: 16
utilisation: 0.82
minor_setup: [0.25, 0.8]  # lower end assumed
major_setup: [3.5, 7]  # lower end assumed
interarrival_time: [13, 3600]
order_size: [1000, 36000]
holding_cost: [0.00006, 0.00032]
service_level: [0.95, 0.99]
relative_rate: [25, 35]  # assumed; scaled to the utilisation
space: [0.5, 1.5]  # assumed
storage: null  # assumed ample
