# Five products that differ only in demand.
_target_: my_plants.even_lines
count: 3
seed: 0
utilisation: [0.8, 0.9]
