# A yardstick, not a strategy: the cheapest lots if all demand were known beforehand.
_target_: selsp.rolling.methods.hindsight
node_limit: 1
