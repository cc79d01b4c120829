# Line, certain demand: Doll and Whybark's integer multipliers.
_target_: selsp.methods.doll_whybark
_label_: Doll and Whybark
