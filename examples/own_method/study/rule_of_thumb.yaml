# A rule of thumb against a tuned wheel.
instances:
  even_lines: {}
method:
  cycles_of_cover: {cover: [1.25, 1.5, 2]}
  no_idle: {}
evaluation:
  line: {replications: 10, cycles: 500}
