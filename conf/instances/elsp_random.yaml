# Line, certain demand: random plants of 5 to 100 products, with and without a changeover matrix.
_target_: selsp.generators.elsp_random
count: 1 # plants for each combination of the three lists
seed: 0
products: [5, 10, 20, 50, 100]
utilisation: [0.5, 0.7, 0.85, 0.95]
setups: [independent, matrix]
