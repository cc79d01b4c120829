# Line: our own rule, which makes next the product whose run relieves most pressure for its effort.
_target_: selsp.methods.dispatch
_label_: Dispatch rule
effort: 1.0 # scales the search, from 0.01 to 10; base stocks are tuned in full at any effort
