# Fix setups and lots for a whole horizon, with a fill rate for every cycle.
_target_: selsp.methods.static_uncertainty
_label_: Static uncertainty
horizon: 12
solver: fast        # or mip, which is exact within node_limit
beam_width: 40
node_limit: 1000
