source: >-
  Bomberger (1966). Rates, setup times and holding costs as in Paper IV, Table 21, of
  Brander (2005), Inventory Control and Scheduling Problems in a
  Single-Machine Multi-Item System, doctoral thesis, Luleå University of Technology.
  That table has no setup costs; these are Bomberger's, and give the costs of Wagner and Smits (2004).
days_a_holding_cost: 240 # The time unit is a day; holding costs are for a year.
columns: [name, demand_rate, production_rate, setup_time, holding_cost, setup_cost]
products:
  - [A, 400, 30000, 0.125, 0.00065, 15]
  - [B, 400, 8000, 0.125, 0.01775, 20]
  - [C, 800, 9500, 0.25, 0.01275, 30]
  - [D, 1600, 7500, 0.125, 0.01, 10]
  - [E, 80, 2000, 0.5, 0.2785, 110]
  - [F, 80, 6000, 0.25, 0.02675, 50]
  - [G, 24, 2400, 1, 0.15, 310]
  - [H, 340, 1300, 0.5, 0.59, 130]
  - [I, 340, 2000, 0.75, 0.09, 200]
  - [J, 400, 15000, 0.125, 0.004, 5]
