# A lot of the given size.
_target_: kit_methods.fixed_lot
lot: 10
pause: 0
trouble: none
