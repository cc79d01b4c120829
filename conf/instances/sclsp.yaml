# Lot sizing with carry-over and backorder costs: van Hezewijk et al.'s twelve plants, or variants.
_target_: selsp.generators.sclsp
products: [5, 10, 15]
capacity_factor: [1.1, 1.5] # capacity over total mean demand
demand_range: [[3, 5], [0, 8]] # a period's lowest and highest demand for a product
holding_cost: 1.0
backorder_cost: 9.0
setup_cost: 200.0
setup_time: 0.0
carry_over: true
periods: 100
