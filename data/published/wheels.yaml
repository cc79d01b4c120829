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
      Every miss is a tie. We compare costs at equal service on fresh years, where the curve of 3 is
      within noise of the others. The paper reports the median of the years that it tuned on. By
      that measure strategy 3 does lead at epsilon 0.1, by 0.3 to 1.8%. Strategy 5 is steadier than
      4, but cheaper by no more than 0.5%.
  - table: "Section 4.4"
    what: "Groups made more than once a cycle"
    study: wheel_random
    sql: "SELECT generator AS figure, AVG(repeated_groups) AS ours FROM results GROUP BY generator"
    tolerance: {absolute: 0.5}
    figures: {random_1: 0.2, random_2: 1.4}
    why: >-
      A repeat saves less than the noise in the paper's tuning, so the count depends on how many
      candidates are tuned, and our early abort tunes few. Without it, strategy 6 repeats 5 groups
      in place of 3 on the first five plants of random_2, at no lower cost. So small a sample does
      not show whether that is the whole gap.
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
      Each case is one plant drawn from the published ranges, not the company's data. On beverage_2
      and pharma_2, the noise in the paper's tuning makes the search repeat 0 to 4 groups. On
      pharma_2 that alone moves the cost by 3% among bounds of 0.25 and wider, which is more than
      the controls differ. On beverage_1 the curves cross, where tight bounds let stocks drift.
  - table: "Section 4.2"
    what: "Groups made more than once a cycle"
    study: wheel_cases
    sql: "SELECT generator AS figure, AVG(repeated_groups) AS ours FROM results GROUP BY generator"
    tolerance: {absolute: 0.5}
    figures: {beverage_1: 0, beverage_2: 1}
    why: >-
      Of the 24 plans for beverage_1, 16 repeat no group. Two plans at epsilon 0.1 make 16 of the 22
      repeats, in trying to fit a storage limit that the paper does not give and we had to assume.
  - table: "Figures 5 and 7"
    what: "Bounds against clocks"
    study: wheel_cases
    function: selsp.scoreboard.quasi_fixed.findings
    figures:
      "beverage_1: at epsilon 0.3, 1 to 3 are cheaper and steadier than 4 and 5": true
      "pharma_1: at epsilon 0.25, 1 to 3 are cheaper and steadier than 4 and 5": true
    why: >-
      On beverage_1 the bounds are steadier but 2 to 7% dearer at equal service. They tie by the
      paper's measure, the median year, which leaves out the years with long backlogs. On pharma_1
      a bound of 0.25 hardly binds: the cycle varies by 0.069, against 0.073 when it is free.
  - table: "Table 1"
    what: "Mean cycle length and idle time at the first beverage company"
    unchecked: "The company's data are not published."
