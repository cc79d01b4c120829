# Cells that take time, but no processor.
instances:
  tiny: {_target_: trivial_cells.plants, count: 1000}
method:
  sleeping: {_target_: trivial_cells.sleeping, seconds: 1.5}
