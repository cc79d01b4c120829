# A rule of your own against two published methods and dispatch, at a fill rate of 98%.
instances:
  skewed: {count: 4, products: [10, 14]}
method:
  my_rule: {restlessness: [0.3, 1, 3]}
  no_idle: {}
  safety_stock: {}
  dispatch: {effort: 0.2}
evaluation:
  line: {replications: 20}
