# Lot sizing over a year that repeats: Meistering and Stadtler's eight plants, or variants.
_target_: selsp.generators.rolling_plants
tbo: [2, 3, 5, mixed]     # time between orders; mixed is 2, 3, 5 in turn
utilisation: [0.7, 0.85]
demand_cv: [0.2]
season: [0.0]             # the swing of a yearly sine wave, as a share of mean demand
product_count: [6]
periods: 48
setup_time: 0.0
service_level: 0.95
