# Simulated costs, with an interval of several percent.
instances:
  random_demand: {_target_: kit_random.random_demand, count: 3, backorder_cost: 0}
method:
  order_up_to: {_target_: kit_random.order_up_to, cover: 10, jitter: 0}
evaluation:
  line: {replications: 10, cycles: 50}
