source: >-
  Paper I, Tables 5 and 6, of Brander (2005), Inventory Control and Scheduling Problems in a
  Single-Machine Multi-Item System, doctoral thesis, Luleå University of Technology
# The rates are those of returns and of disassembly, a day.
minutes_a_day: 480
setup_cost_a_day: 500
columns: [name, demand_rate, production_rate, holding_cost]
products:
  - [A, 10, 65, 0.1]
  - [B, 8, 50, 0.05]
  - [C, 6, 100, 0.005]
  - [D, 25, 300, 0.001]
  - [E, 30, 200, 0.05]
  - [F, 150, 2000, 0.02]
  - [G, 10, 120, 0.02]
  - [H, 16, 150, 0.1]
changeover_minutes:
  - [0, 67, 60, 78, 81, 56, 53, 81]
  - [71, 0, 74, 98, 88, 69, 74, 77]
  - [82, 94, 0, 55, 71, 88, 67, 70]
  - [85, 75, 58, 0, 54, 98, 64, 80]
  - [65, 89, 58, 65, 0, 74, 72, 79]
  - [56, 66, 88, 81, 98, 0, 77, 80]
  - [65, 80, 79, 88, 85, 84, 0, 62]
  - [78, 64, 70, 67, 98, 75, 79, 0]
