source: >-
  Briskorn, Zeise and Packowski (2016), Quasi-fixed cyclic production schemes for multiple products
  with stochastic demand, European Journal of Operational Research
checks:
  - table: "Figures 9 and 10"
    what: "How the six controls compare"
    study: wheel_random
    function: selsp.scoreboard.quasi_fixed.findings
    figures:
      "random_1: strategy 6 is cheapest": true
      "random_1: the curve of 3 lies under those of 1 and 2": true
      "random_1: the curve of 1 lies under that of 2": true
      "random_1: a tight epsilon is dearer and steadier": true
      "random_1: 4 and 5 are dearer and steadier than 6": true
      "random_1: 5 is cheaper and steadier than 4": true
      "random_2: strategy 6 is cheapest": true
      "random_2: the curve of 3 lies under those of 1 and 2": true
      "random_2: the curve of 2 lies under that of 1": true
      "random_2: a tight epsilon is dearer and steadier": true
      "random_2: 4 and 5 are dearer and steadier than 6": true
      "random_2: 5 is cheaper and steadier than 4": true
    why: >-
      The paper's tuning leaves each control at a slightly different service, and strategies 1 to 3
      differ by less than that is worth.
  - table: "Section 4.4"
    what: "Groups made more than once a cycle"
    study: wheel_random
    sql: "SELECT generator AS figure, AVG(repeated_groups) AS ours FROM results GROUP BY generator"
    tolerance: {absolute: 0.5}
    figures: {random_1: 0.2, random_2: 1.4}
  - table: "Figures 5 to 8"
    what: "How the six controls compare"
    study: wheel_cases
    function: selsp.scoreboard.quasi_fixed.findings
    figures:
      "beverage_1: strategy 6 is cheapest": true
      "beverage_1: the curve of 3 lies under those of 1 and 2": true
      "beverage_1: the curve of 2 lies under that of 1": true
      "beverage_1: a tight epsilon is dearer and steadier": true
      "beverage_1: 4 and 5 are dearer and steadier than 6": true
      "beverage_1: 5 is cheaper and steadier than 4": true
      "beverage_2: strategy 6 is cheapest": true
      "beverage_2: the curve of 3 lies under those of 1 and 2": true
      "beverage_2: the curve of 1 lies under that of 2": true
      "beverage_2: a tight epsilon is dearer and steadier": true
      "beverage_2: 4 and 5 are dearer and steadier than 6": true
      "beverage_2: 5 is cheaper and steadier than 4": true
      "pharma_1: strategy 6 is cheapest": true
      "pharma_1: the curve of 3 lies under those of 1 and 2": true
      "pharma_1: the curve of 1 lies under that of 2": true
      "pharma_1: a tight epsilon is dearer and steadier": true
      "pharma_1: 4 and 5 are dearer and steadier than 6": true
      "pharma_1: 5 is cheaper and steadier than 4": true
      "pharma_2: strategy 6 is cheapest": true
      "pharma_2: the curve of 3 lies under those of 1 and 2": true
      "pharma_2: the curve of 2 lies under that of 1": true
      "pharma_2: a tight epsilon is dearer and steadier": true
      "pharma_2: 4 and 5 are dearer and steadier than 6": true
      "pharma_2: 5 is cheaper and steadier than 4": true
    why: &templates >-
      The plants are drawn from the published ranges, and are not the companies' data. Each is one
      plant, so the noise in the paper's tuning also decides close comparisons.
  - table: "Section 4.2"
    what: "Groups made more than once a cycle"
    study: wheel_cases
    sql: "SELECT generator AS figure, AVG(repeated_groups) AS ours FROM results GROUP BY generator"
    tolerance: {absolute: 0.5}
    figures: {beverage_1: 0, beverage_2: 1}
    why: *templates
  - table: "Figures 5 and 7"
    what: "Bounds against clocks"
    study: wheel_cases
    function: selsp.scoreboard.quasi_fixed.findings
    figures:
      "beverage_1: at epsilon 0.3, 1 to 3 are cheaper and steadier than 4 and 5": true
      "pharma_1: at epsilon 0.25, 1 to 3 are cheaper and steadier than 4 and 5": true
  - table: "Table 1"
    what: "Mean cycle length and idle time at the first beverage company"
    unchecked: "The company's data are not published."
