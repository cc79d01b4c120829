# Line: four products with compound renewal demand, in the manner of Wagner and Smits.
_target_: selsp.generators.renewal_plants
count: 10 # cost structures
seed: 0
size_scvs: [1] # squared coefficients of variation of an order's size
interarrival_scv: 1
fill_rate: 0.95
# The paper does not publish its plants. The rest is our choice, in days.
utilisation: 0.7
order_rates: [2, 4, 6, 8]
order_size: 10
setup_time: 0.25
setup_cost: [200, 2000]
holding_cost: [0.1, 1]
