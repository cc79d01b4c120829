# Line, certain demand: Brander's Paper I, for setup costs in proportion to changeover times.
_target_: selsp.line.planners.elsp.brander.disassembly
