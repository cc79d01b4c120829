# Job shops: a reconstruction of the 240 instances of Van Nyen et al. (2009), in minutes.
_target_: selsp.generators.job_shops
# From the paper: the sizes, the number of levels and the distributions. All other values are ours.
configurations: 5
seed: 0
products: 10
machines: 5
operations: 3                 # a product, on average
# The four factors. A pair is the range of a uniform draw for each operation.
net_utilisation: [0.65, 0.75, 0.85]
setup_time: [[30, 60], [90, 180]]
setup_cost: [[0, 0], [6.67, 13.33], [20, 40], [60, 120]]
fill_rate: [0.90, 0.98]
# A basic configuration.
unit_time: [1, 5]             # then scaled, so that every work centre has the net utilisation
demand_share: [0.5, 1.5]
material_value: [100, 300]
added_value: [50, 150]        # by each operation
ordering_cost: 10
carrying_charge: 0.15         # a year
year: 525600
# Squared coefficients of variation: 1 is exponential, 0 is fixed.
interarrival_scv: 1
setup_scv: 1
processing_scv: 1
processing: per_unit          # or per_batch: one draw for a whole batch
