# Keep each running cycle while its fill rate stays within control limits.
_target_: selsp.methods.stabilized
_label_: Stabilized cycle
control_margin: 0.005
lower_control: true
upper_control: true
horizon: 12
solver: fast        # or mip, which is exact within node_limit
beam_width: 40
node_limit: 1000
