# Line: Brander's Paper III, deterministic lots, made in order of run-out time.
_target_: selsp.methods.runout
_label_: Run-out control
lots: segerstedt # or bomberger
smoothing: 0 # forecasts stay at the plant's own figures; the paper's 0.1 suits only smooth demand
day: null # the paper's day in the plant's time unit; null for a thirtieth of the common cycle
tuning: verified
opening_stocks: null # by product; null for one lot of each
opening_variances: null # the first forecasts, by product; null for the plant's own
