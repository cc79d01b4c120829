# Line: Wagner and Smits's (R, S) releases on a power-of-two schedule, annealed on the stochastic cost.
_target_: selsp.methods.stochastic_annealing
_label_: Stochastic annealing
temperature: 5.0
cooling: 0.8
plateau: 50
plateaus: 40
search: 0 # another number draws other moves
tuning: verified
