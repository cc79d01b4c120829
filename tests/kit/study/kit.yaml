# Three plants and two lot sizes.
instances:
  one_product: {}
method:
  fixed_lot: {lot: [10, 20]}
smoke:
  instances:
    one_product: {count: 1}
