# Line, certain demand: the examples of Brander's thesis, and Bomberger's ten items at four loads.
_target_: selsp.line.planners.elsp.instances.published_instances
names: [three_items, bom1, bom2, bom3, bom4, disassembly_1, disassembly_2, changeovers]
