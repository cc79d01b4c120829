# Line: Paper IV's baseline, safety stocks for a fixed sequence as if lead times were certain.
_target_: selsp.methods.safety_stock
_label_: Independent items
sequence: null
busy_fraction: null
independent: true
tuning: verified
