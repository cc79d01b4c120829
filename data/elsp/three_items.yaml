source: >-
  Table 1 of Brander (2005), Inventory Control and Scheduling Problems in a
  Single-Machine Multi-Item System, doctoral thesis, Luleå University of Technology
columns: [name, demand_rate, production_rate, holding_cost, setup_time, setup_cost]
products:
  - [A, 50, 250, 0.04, 0.1, 20]
  - [B, 10, 50, 2.22, 0.4, 80]
  - [C, 50, 490, 0.8, 0.1, 40]
