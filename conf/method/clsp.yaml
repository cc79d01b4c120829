# The cheapest lots that meet a certain forecast within capacity.
_target_: selsp.methods.clsp
_label_: CLSP
solver: auto        # mip up to 1,000 products times periods, then fast
beam_width: 40
node_limit: 200
