source: "Wagner and Smits (2004), A local search algorithm for the optimization of the stochastic economic lot scheduling problem: the deterministic problems"
checks:
  - table: "Table 3"
    what: "Yearly cost on Bomberger's problems, plateau length 500"
    study: elsp_published
    sql: "SELECT instance AS figure, cost * 240 AS ours FROM results WHERE method = 'annealing' AND first_fit"
    tolerance: {absolute: 0.05}
    figures: {bom1: 4130.8, bom2: 5723.7, bom3: 6843.6, bom4: 7697.1}
  - table: "Table 3"
    what: "The same, with the bucket scheduler exactly as Algorithm 3 prints it"
    study: elsp_published
    sql: "SELECT instance AS figure, cost * 240 AS ours FROM results WHERE method = 'annealing' AND NOT first_fit"
    tolerance: {absolute: 0.05}
    figures: {bom1: 4130.8, bom2: 5723.7, bom3: 6843.6, bom4: 7697.1}
    why: "Placing each item where most time remains overfills a period of the paper's own solution to Bom4. The first period with room, the rule that the paper starts from, fits it."
  - table: "Table 3"
    what: "Yearly cost on Fujita's problems"
    unchecked: "The paper does not print Fujita's data, and we do not have it."
    figures: {Fujita2: 4730.6, Fujita3: 8800.8, Fujita4: 21716.8, Fujita5: 4201.9, Fujita6: 21519.1}
