# Line: Brander's Paper III, deterministic lots from smoothed forecasts, made in order of run-out time.
_target_: selsp.methods.runout
lots: segerstedt # or bomberger
smoothing: 0.1 # 0 keeps the forecasts at the plant's own figures
day: null # the paper's day in the plant's time unit; null for a thirtieth of the common cycle
tuning: verified
