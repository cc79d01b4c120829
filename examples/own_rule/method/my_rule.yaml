# The largest gap for the changeover that it needs.
_target_: my_rules.my_rule
restlessness: 1.0 # the larger, the less a changeover counts
