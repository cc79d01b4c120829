source: "Brander (2005), Inventory Control and Scheduling Problems in a Single-Machine Multi-Item System, doctoral thesis, Luleå University of Technology"
checks:
  - table: "Tables 5 to 12"
    what: "Cost of the three-item example"
    function: selsp.scoreboard.brander.certain.three_items
    tolerance: {absolute: 0.01}
    figures:
      "a cycle of 1.5": 134.79
      "common cycle": 124.41
      "Doll and Whybark": 114.96
      "Haessler": 115.03
      "period stretched to 2.05": 121.25
      "Haessler and Hogue": 121.25
      "chapter 3": 115.03
    why: >-
      The thesis rejects a halved plan at its shortest period, 1.01, though its own procedure takes
      the best period, 1.55.
  - table: "Paper I, Tables 3, 4, 7 and 8"
    what: "Costs, cycles and frequencies of the two disassembly examples"
    function: selsp.scoreboard.brander.certain.paper_i
    tolerance: {absolute: 0.01}
    figures:
      "example 1, starting cost": 965.93
      "example 1, cost with no idle time": 868.22
      "example 1, cost": 822.77
      "example 1, cycle": 11.33
      "example 1, frequency of A": 4
      "example 1, frequency of B": 8
      "example 1, frequency of C": 1
      "example 1, frequency of D": 1
      "example 1, frequency of E": 8
      "example 1, frequency of F": 2
      "example 1, frequency of G": 2
      "example 1, frequency of H": 2
      "example 2, starting cost": 91.56
      "example 2, cost with no idle time": 87.29
      "example 2, cost": 77.31
      "example 2, cycle": 10.09
      "example 2, frequency of A": 1
      "example 2, frequency of B": 2
      "example 2, frequency of C": 4
      "example 2, frequency of D": 8
      "example 2, frequency of E": 1
      "example 2, frequency of F": 1
      "example 2, frequency of G": 2
      "example 2, frequency of H": 1
  - table: "Paper II, Tables 7, 8 and 10"
    what: "Costs, cycle and frequencies of the ten-item example"
    function: selsp.scoreboard.brander.certain.paper_ii
    tolerance: {absolute: 0.01}
    figures:
      "starting cost": 27.27
      "cost": 23.48
      "cycle": 21.38
      "cost of the actual sequence": 23.53
      "frequency of A": 8
      "frequency of B": 2
      "frequency of C": 2
      "frequency of D": 1
      "frequency of E": 1
      "frequency of F": 4
      "frequency of G": 2
      "frequency of H": 1
      "frequency of I": 1
      "frequency of J": 4
  - table: "Paper II, section 5"
    what: "The profitable use of the facility with a tenth of the setup costs"
    function: selsp.scoreboard.brander.certain.paper_ii_cheap_setups
    tolerance: {absolute: 0.01}
    figures:
      "f on the rotation of least setup cost": 1.08
      "f on the rotation of least total cost": 1.13
      "f on the rotation of least setup time": 1.08
      "the line runs full time": true
