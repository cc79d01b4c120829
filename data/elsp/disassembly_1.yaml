source: >-
  Paper I, Tables 1 and 2, of Brander (2005), Inventory Control and Scheduling Problems in a
  Single-Machine Multi-Item System, doctoral thesis, Luleå University of Technology
# The rates are those of returns and of disassembly, a day.
minutes_a_day: 480
setup_cost_a_day: 5000
columns: [name, demand_rate, production_rate, holding_cost]
products:
  - [A, 150, 600, 0.005]
  - [B, 20, 800, 0.005]
  - [C, 50, 1100, 0.5]
  - [D, 70, 500, 0.5]
  - [E, 90, 500, 0.003]
  - [F, 120, 1500, 0.02]
  - [G, 10, 80, 0.1]
  - [H, 40, 1000, 0.1]
changeover_minutes:
  - [0, 120, 120, 90, 100, 140, 70, 140]
  - [130, 0, 70, 110, 140, 140, 100, 140]
  - [130, 70, 0, 100, 120, 140, 70, 120]
  - [110, 90, 130, 0, 90, 90, 140, 140]
  - [120, 140, 140, 90, 0, 130, 90, 120]
  - [80, 140, 130, 70, 120, 0, 80, 140]
  - [90, 70, 90, 100, 100, 130, 0, 110]
  - [90, 80, 80, 130, 110, 110, 140, 0]
