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
      SUM(CASE WHEN plateau = 50 THEN spread ELSE 0 END) AS ours,
      SUM(CASE WHEN plateau = 10 THEN spread ELSE 0 END) AS rival
      FROM (SELECT instance, plateau, STDDEV(estimate) / AVG(estimate) AS spread FROM results
      WHERE method = 'short_searches' GROUP BY instance, plateau) AS spreads
    figures: {"it is smaller at a plateau of 50 than of 10": true}
    why: >-
      On our plants the first solution is within 0.2% of the best that any search finds, on average.
      Short searches seldom leave it, so they agree to 0.01%, and longer ones part by 0.06%. From the
      paper's own start the spread rises too, and with 40 plateaus in place of 6 it stays near 0.1%.
  - table: "Table 5"
    what: "Cost rises at each step in the variation of order sizes, on plants of our own"
    study: local_search
    sql: >-
      WITH costs AS (SELECT size_scv, AVG(estimate) AS cost FROM results
      WHERE generator = 'renewal' GROUP BY size_scv)
      SELECT 'to ' || CAST(size_scv AS VARCHAR) AS figure,
      LAG(cost) OVER (ORDER BY size_scv) AS ours, cost AS rival FROM costs
    figures: {
      "to 0.75": true, "to 1.0": true, "to 1.25": true, "to 1.5": true, "to 1.75": true,
      "to 2.0": true, "to 3.0": true, "to 5.0": true}
