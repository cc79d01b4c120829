# Line, certain demand: Wagner and Smits's simulated annealing over powers of two.
_target_: selsp.methods.annealing
_label_: Annealing
temperature: 5.0 # the first, in cost a time unit
cooling: 0.8
plateau: 500 # candidates at each temperature
plateaus: 40
first_fit: false # true adds a second bucket scheduler to the paper's
search: 0 # another number draws other moves
