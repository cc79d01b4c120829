# Line, certain demand: Wagner and Smits's simulated annealing over powers of two.
_target_: selsp.line.planners.elsp.annealing.annealing
temperature: 5.0 # the first, in cost a time unit
cooling: 0.8
plateau: 500 # candidates at each temperature
plateaus: 40
first_fit: true # false keeps to the bucket scheduler as printed
