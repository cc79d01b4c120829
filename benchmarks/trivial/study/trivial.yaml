# Cells that cost next to nothing, to show what the pipeline adds.
instances:
  tiny: {_target_: trivial_cells.plants, count: 1000}
method:
  fixed: {_target_: trivial_cells.fixed_lot, lot: 1}
