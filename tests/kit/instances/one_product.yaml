# One product with certain demand.
_target_: kit_methods.one_product
count: 3
setup_cost: 50
