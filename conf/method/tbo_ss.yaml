# Re-plan every period, with safety stocks that follow the time between orders.
_target_: selsp.methods.rolling
_label_: TBO safety stock
strategy: tbo_ss
horizon: 12
solver: fast        # or mip, which is exact within node_limit
beam_width: 40
node_limit: 1000
