# Lot sizing: make what is about to run out, then fill up what is set up (van Hezewijk et al.).
_target_: selsp.methods.ambs
_label_: AMBS
effort: 1.0 # scales the simulations that choose its three parameters, from 0.01 to 10
