source: >-
  Paper III, Table 1, of Brander (2005), Inventory Control and Scheduling Problems in a
  Single-Machine Multi-Item System, doctoral thesis, Luleå University of Technology. Days and SEK.
columns: [name, demand_rate, production_rate, setup_time, setup_cost, holding_cost]
products:
  - ["1", 1000, 30000, 0.125, 15, 2.71e-06]
  - ["2", 2000, 9500, 0.25, 30, 5.31e-05]
  - ["3", 4000, 7500, 0.125, 10, 4.17e-05]
  - ["4", 200, 2000, 0.5, 110, 0.00116]
