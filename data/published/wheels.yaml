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
      Three misses are ties. We compare costs at equal service on fresh years, while the paper
      reports the median of the years that it tuned on. By its measure, at epsilon 0.1, strategy 3
      leads in both scenarios and 2 leads 1 in the second, all by under 1.5%. Strategy 5 is steadier
      than 4, but cheaper by under 0.5%.
  - table: "Section 4.4"
    what: "Groups made more than once a cycle"
    study: wheel_random
    sql: "SELECT generator AS figure, AVG(repeated_groups) AS ours FROM results GROUP BY generator"
    tolerance: {absolute: 0.5}
    figures: {random_1: 0.2, random_2: 1.4}
    why: >-
      The paper does not say whether a group's products share a holding cost. Ours do not. If they
      do, strategy 6 repeats 0.5 and 2.2 groups on 20 plants of each scenario, so the published
      counts lie between.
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
    why: >-
      Our plants are drawn from published ranges. By the paper's measure, the median year at unequal
      service, strategy 3 does lead on beverage_1 and pharma_2. The other misses are within the
      noise of its tuning, which spreads costs over 2 to 4% where bounds hardly bind.
  - table: "Section 4.2"
    what: "Groups made more than once a cycle"
    study: wheel_cases
    sql: "SELECT generator AS figure, AVG(repeated_groups) AS ours FROM results GROUP BY generator"
    tolerance: {absolute: 0.5}
    figures: {beverage_1: 0, beverage_2: 1}
    why: >-
      The paper counts for one plan of each company, and the count turns on the control and on the
      luck of the tuning years. Our 24 plans for each plant repeat from 0 to 8 groups. For
      beverage_1, 11 repeat none, and the three at epsilon 0.1 make half of all repeats.
  - table: "Figures 5 and 7"
    what: "Bounds against clocks"
    study: wheel_cases
    function: selsp.scoreboard.quasi_fixed.findings
    figures:
      "beverage_1: at epsilon 0.3, 1 to 3 are cheaper and steadier than 4 and 5": true
      "pharma_1: at epsilon 0.25, 1 to 3 are cheaper and steadier than 4 and 5": true
    why: >-
      On beverage_1 it holds by the paper's measure, but at equal service the bounds cost 1 to 7%
      more. On our pharma_1 that bound hardly binds: the cycle varies by 0.067 or more, and under
      the clocks by 0.064 or less.
  - table: "Table 1"
    what: "Mean cycle length and idle time at the first beverage company"
    unchecked: "The company's data are not published."
