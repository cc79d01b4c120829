source: >-
  Wagner and Smits (2004), A local search algorithm for the optimization of the stochastic economic
  lot scheduling problem
checks:
  - table: "Tables 4 and 5"
    what: "Robustness of the search, and cost by the variation of order sizes"
    unchecked: "The four-product plants are not published. The next two checks compare shapes."
  - table: "Table 4"
    what: "The spread of the best cost over ten searches, on plants of our own"
    study: local_search
    sql: >-
      SELECT 'it is smaller at a plateau of 50 than of 10' AS figure,
      SUM(CASE WHEN plateau = 50 THEN spread WHEN plateau = 10 THEN -spread ELSE 0 END) < 0 AS ours
      FROM (SELECT instance, plateau, STDDEV(estimate) / AVG(estimate) AS spread FROM results
      WHERE method = 'short_searches' GROUP BY instance, plateau) AS spreads
    figures: {"it is smaller at a plateau of 50 than of 10": true}
    why: >-
      Our first solution is already within a fraction of a percent of the best, so the spread is
      under 0.1% at every plateau and has no room to fall.
  - table: "Table 5"
    what: "Cost rises with the variation of order sizes, on plants of our own"
    study: local_search
    sql: >-
      SELECT 'by less than half, from a squared variation of 1 to 5' AS figure,
      SUM(CASE WHEN size_scv = 5 THEN estimate ELSE 0 END)
      / SUM(CASE WHEN size_scv = 1 THEN estimate ELSE 0 END) BETWEEN 1 AND 1.5 AS ours
      FROM results WHERE generator = 'renewal'
    figures: {"by less than half, from a squared variation of 1 to 5": true}
