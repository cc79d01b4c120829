# A yardstick, not a strategy: the cheapest lots if all demand were known beforehand.
_target_: selsp.methods.hindsight
_label_: Hindsight
solver: fast        # or mip, which searches on from the fast plan
beam_width: 40
node_limit: 1
