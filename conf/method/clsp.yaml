# The cheapest lots that meet a certain forecast within capacity.
_target_: selsp.rolling.methods.clsp
solver: mip         # or fast, which proves less
beam_width: 40
node_limit: 1000
