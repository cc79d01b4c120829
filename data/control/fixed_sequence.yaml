source: >-
  Paper IV, Tables 1 and 19, of Brander (2005), Inventory Control and Scheduling Problems in a
  Single-Machine Multi-Item System, doctoral thesis, Luleå University of Technology. Paper V has the
  same items. The papers print 70 minutes as 0.1468 days; only 0.1458 gives their results.
minutes_a_day: 480
setup_cost_a_day: 4000
sequence: A,B,D,G,I, E,D,F,G,H,J, B,D,G,I, E,D,G,H,J, A,B,D,G,I, E,D,F,G,H,J, B,D,G,I,C, E,D,G,H,J
columns: [name, demand_rate, production_rate, setup_minutes, holding_cost]
products:
  - [A, 40, 800, 110, 0.05]
  - [B, 60, 900, 70, 0.1]
  - [C, 30, 1100, 90, 0.01]
  - [D, 50, 800, 110, 0.5]
  - [E, 120, 500, 80, 0.05]
  - [F, 150, 2000, 70, 0.01]
  - [G, 110, 1000, 70, 0.2]
  - [H, 100, 800, 90, 0.05]
  - [I, 80, 900, 80, 0.1]
  - [J, 60, 1200, 90, 0.1]
