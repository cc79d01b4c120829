# Re-plan every period, with one safety stock a product.
_target_: selsp.methods.rolling
_label_: Static safety stock
strategy: static_ss
horizon: 12
solver: fast        # or mip, which is exact within node_limit
beam_width: 40
node_limit: 1000
