# Line, certain demand: Brander's Paper I, for setup costs in proportion to changeover times.
_target_: selsp.methods.disassembly
_label_: Disassembly
