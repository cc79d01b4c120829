# Re-plan every period, but never cut a running cycle short.
_target_: selsp.methods.rolling
_label_: Order-based
strategy: order_based
horizon: 12
solver: fast        # or mip, which is exact within node_limit
beam_width: 40
node_limit: 1000
