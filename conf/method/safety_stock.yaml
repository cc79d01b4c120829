# Line: Brander's Papers IV and V, safety stocks for a fixed sequence that allow for varying lead times.
_target_: selsp.methods.safety_stock
_label_: Safety stock
sequence: null # products between commas; null for Haessler's, or Paper II's on a changeover matrix
busy_fraction: null # the share of time not idle; null for the cheapest at mean demand
independent: false
tuning: verified
