# A user's study: copies of the released configs, and a method and generator of their own.
instances:
  random_1: {count: 1, groups: 2, products_a_group: [1, 2]}
  elsp_published: {names: [three_items]}
  job_shops:
    {configurations: 1, net_utilisation: [0.65], setup_time: [[30, 60]], setup_cost: [[20, 40]], fill_rate: [0.9]}
  rolling_plants: {tbo: [2], utilisation: [0.7]}
  mine: {_target_: released_code.two_products, count: 2}
method:
  no_idle: {_on_: [random_1], tuning: paper}
  haessler: {_on_: [elsp_published]}
  cbc: {precision: 0.02}
  tbo_ss: {}
  cover: {_target_: released_code.cover, _on_: [mine], cycles: [1.5, 2]}
evaluation:
  line: {replications: 4, cycles: 200}
  jobshop: {replications: 4, cycles: 300}
  rolling: {replications: 2}
