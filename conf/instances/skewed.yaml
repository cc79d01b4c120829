# Line: a few fast products and a long tail of sporadic ones, under targets or shortage costs.
_target_: selsp.generators.skewed
count: 20
seed: 0
objective: [fill_rate] # also backorders and lost_sales; each gets the same lines
products: [10, 25] # a range, as are the other pairs
products_a_group: 5
utilisation: [0.65, 0.8]
skew: 1.0 # the product of rank r has a share of demand in proportion to r^-skew
order_skew: 0.6 # and a share of the orders in proportion to that share^order_skew
order_rate: [0.3, 1.0] # of all products together
minor_setup: [0.3, 0.6]
major_setup: [1.5, 3.5]
holding_cost: [0.007, 0.014]
fill_rate: 0.98
backorder_cost: 19 # times the holding cost
lost_sale_cost: 1000 # a lost sale costs as much as holding the unit for this long
