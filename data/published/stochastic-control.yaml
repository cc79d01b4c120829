source: >-
  Brander (2005), Inventory Control and Scheduling Problems in a Single-Machine Multi-Item System,
  doctoral thesis, Luleå University of Technology
checks:
  - table: "Paper III, section 5"
    what: "Cost with Segerstedt's lots at 30% variation"
    study: runout_control
    sql: >-
      SELECT instance AS figure, 860 * cost AS ours FROM results
      WHERE lots = 'segerstedt' AND smoothing > 0
    tolerance: {relative: 0.05}
    figures: {"paper_iii-0.3": 11427, "no_safety_stock/paper_iii-0.3": 11144}
    why: >-
      The paper does not say which days its total covers. Over the 860 scored days ours are 4 to 6%
      lower, and over all 960 they are 5 to 7% higher.
  - table: "Paper III, Figure 10"
    what: "There is no large difference in cost between the two kinds of lots"
    study: runout_control
    sql: >-
      SELECT instance AS figure, MAX(cost) < 1.05 * MIN(cost) AS ours FROM results
      WHERE smoothing > 0 GROUP BY instance
    figures: {
      "paper_iii-0": true, "paper_iii-0.1": true, "paper_iii-0.2": true, "paper_iii-0.3": true,
      "paper_iii-0.4": true}
    own_threshold: >-
      Our copy lacks the chart. Bomberger's lots cost 11 to 23% more here.
  - table: "Paper III, section 5 and Figures 4 to 9"
    what: "Stock and backorders in that case"
    study: runout_control
    sql: >-
      SELECT instance || ', stock' AS figure, SUM(mean_stock) AS ours FROM products
      WHERE key IN (SELECT key FROM results WHERE lots = 'segerstedt' AND smoothing > 0)
      GROUP BY instance
      UNION ALL SELECT instance || ', backorders' AS figure, mean_backlog AS ours FROM results
      WHERE lots = 'segerstedt' AND smoothing > 0
    tolerance: {relative: 0.05}
    figures:
      "paper_iii-0.3, stock": 147121
      "no_safety_stock/paper_iii-0.3, stock": 139119
      "paper_iii-0.3, backorders": 7.5
      "no_safety_stock/paper_iii-0.3, backorders": 16
    why: >-
      The paper draws demand once for each run or idle step. Doing so, we match both stocks to 0.3%.
      It does not define its backorders, and no reading fits: four give 66 to 780. Without noise in
      the forecasts (smoothing=0) ours are 2.1 and 3.8, under the paper's.
  - table: "Paper III, Figure 4"
    what: "No backorders under constant demand"
    study: runout_control
    sql: >-
      SELECT instance AS figure, mean_backlog AS ours FROM results
      WHERE lots = 'segerstedt' AND smoothing > 0
    tolerance: {absolute: 0.5}
    figures: {"paper_iii-0": 0}
  - table: "Paper III, Figures 8 to 10"
    what: "How the two kinds of lots compare"
    study: runout_control
    sql: >-
      WITH s AS (SELECT * FROM results WHERE generator = 'paper_iii' AND smoothing > 0 AND lots = 'segerstedt'),
      b AS (SELECT variation, holding_cost AS b_holding, mean_backlog AS b_backlog FROM results
      WHERE generator = 'paper_iii' AND smoothing > 0 AND lots = 'bomberger')
      SELECT instance || ': Segerstedt lots cost less to hold' AS figure, holding_cost AS ours,
      b_holding AS rival FROM s JOIN b USING (variation)
      UNION ALL SELECT instance || ': they give fewer backorders' AS figure, mean_backlog AS ours,
      b_backlog AS rival FROM s JOIN b USING (variation)
    figures:
      "paper_iii-0: Segerstedt lots cost less to hold": true
      "paper_iii-0.1: Segerstedt lots cost less to hold": true
      "paper_iii-0.2: Segerstedt lots cost less to hold": true
      "paper_iii-0.1: they give fewer backorders": true
      "paper_iii-0.2: they give fewer backorders": true
    why: >-
      At 20% variation Bomberger's lots give fewer backorders here, as they hold 22% more stock.
      That turns on noise in the forecasts: with smoothing=0 the paper's order returns, 0.4 against
      4.9.
  - table: "Paper III, section 5"
    what: "A utilisation of 92% against 88%"
    study: runout_control
    sql: >-
      WITH cells AS (SELECT generator, lots, idle_fraction, mean_backlog, stock FROM results
      JOIN (SELECT key, SUM(mean_stock) AS stock FROM products GROUP BY key) AS stocks USING (key)
      WHERE smoothing > 0 AND variation = 0.3),
      high AS (SELECT lots, idle_fraction AS high_idle, mean_backlog AS high_backlog,
      stock AS high_stock FROM cells WHERE generator = 'load_92'),
      pairs AS (SELECT * FROM cells JOIN high USING (lots) WHERE generator = 'paper_iii')
      SELECT lots || ': less idle time' AS figure, high_idle AS ours, idle_fraction AS rival FROM pairs
      UNION ALL SELECT lots || ': more stock' AS figure, stock AS ours, high_stock AS rival FROM pairs
      UNION ALL SELECT lots || ': more backorders' AS figure, mean_backlog AS ours,
      high_backlog AS rival FROM pairs
    figures:
      "segerstedt: less idle time": true
      "segerstedt: more stock": true
      "segerstedt: more backorders": true
      "bomberger: less idle time": true
      "bomberger: more stock": true
      "bomberger: more backorders": true
  - table: "Paper IV, Tables 3 and 9"
    what: "Mean cycle"
    function: selsp.scoreboard.brander.stochastic.cycles
    tolerance: {absolute: 0.005}
    figures: {
      "f = 1": 8.78, "f = 0.97": 12.31}
  - table: "Paper IV, Tables 3 and 9"
    what: "Variance of the cycle"
    function: selsp.scoreboard.brander.stochastic.cycle_variances
    tolerance: {relative: 0.03}
    figures: {
      "f = 1": 0.052, "f = 0.97": 0.0017}
  - table: "Paper IV, Table 4"
    what: "Safety stocks with no idle time"
    function: selsp.scoreboard.brander.stochastic.full_time_safety_stocks
    tolerance: {absolute: 0.5}
    figures: {
      "A": 87, "B": 73, "C": 109, "D": 43, "E": 129, "F": 243, "G": 81, "H": 115, "I": 88, "J": 77}
  - table: "Paper IV, Tables 7 and 14"
    what: "Calculated cost"
    function: selsp.scoreboard.brander.stochastic.costs
    tolerance: {absolute: 0.5}
    figures: {
      "f = 1": 999, "f = 0.97": 1071}
  - table: "Paper IV, Table 10"
    what: "Safety stocks with idle time"
    function: selsp.scoreboard.brander.stochastic.idle_safety_stocks
    tolerance: {absolute: 0.5}
    figures: {
      "A": 77, "B": 67, "C": 92, "D": 44, "E": 99, "F": 148, "G": 72, "H": 91, "I": 76, "J": 70}
    why: >-
      They rest on Table 20, from whose lead times our formula gives all ten.
  - table: "Paper IV, Table 17"
    what: "Safety stocks for independent items"
    function: selsp.scoreboard.brander.stochastic.independent_safety_stocks
    tolerance: {absolute: 0.5}
    figures: {
      "A": 64, "B": 56, "C": 76, "D": 37, "E": 81, "F": 120, "G": 60, "H": 76, "I": 64, "J": 58}
  - table: "Paper IV, Table 19"
    what: "Lead times with no idle time"
    function: selsp.scoreboard.brander.stochastic.full_time_lead_times
    tolerance: {absolute: 0.005}
    figures: {
      "1 A": 33.18, "2 B": 16.00, "3 D": 7.59, "4 G": 10.41, "5 I": 15.86, "6 E": 16.04,
      "7 D": 8.51, "8 F": 34.97, "9 G": 5.71, "10 H": 14.19, "11 J": 15.02, "12 B": 17.37,
      "13 D": 7.98, "14 G": 8.07, "15 I": 17.90, "16 E": 17.91, "17 D": 9.44, "18 G": 9.41,
      "19 H": 20.89, "20 J": 20.35, "21 A": 37.08, "22 B": 18.09, "23 D": 9.01, "24 G": 11.81,
      "25 I": 18.00, "26 E": 20.15, "27 D": 9.13, "28 F": 35.29, "29 G": 6.40, "30 H": 16.59,
      "31 J": 16.84, "32 B": 18.79, "33 D": 10.06, "34 G": 9.97, "35 I": 18.50, "36 C": 70.26,
      "37 E": 16.16, "38 D": 8.54, "39 G": 8.49, "40 H": 18.59, "41 J": 18.04}
  - table: "Paper IV, Table 19"
    what: "Variances of those lead times"
    function: selsp.scoreboard.brander.stochastic.full_time_lead_variances
    tolerance: {absolute: 0.0005}
    figures: {
      "1 A": 0.649, "2 B": 0.163, "3 D": 0.039, "4 G": 0.071, "5 I": 0.161, "6 E": 0.164,
      "7 D": 0.048, "8 F": 0.716, "9 G": 0.022, "10 H": 0.130, "11 J": 0.145, "12 B": 0.191,
      "13 D": 0.043, "14 G": 0.044, "15 I": 0.202, "16 E": 0.203, "17 D": 0.059, "18 G": 0.059,
      "19 H": 0.272, "20 J": 0.258, "21 A": 0.798, "22 B": 0.207, "23 D": 0.054, "24 G": 0.091,
      "25 I": 0.205, "26 E": 0.254, "27 D": 0.056, "28 F": 0.728, "29 G": 0.028, "30 H": 0.175,
      "31 J": 0.180, "32 B": 0.222, "33 D": 0.067, "34 G": 0.066, "35 I": 0.216, "36 C": 2.519,
      "37 E": 0.166, "38 D": 0.049, "39 G": 0.048, "40 H": 0.218, "41 J": 0.206}
  - table: "Paper IV, Table 20"
    what: "Lead times with idle time"
    function: selsp.scoreboard.brander.stochastic.idle_lead_times
    tolerance: {absolute: 0.005}
    figures: {
      "1 A": 46.95, "2 B": 22.65, "3 D": 10.73, "4 G": 14.75, "5 I": 22.45, "6 E": 22.70,
      "7 D": 12.04, "8 F": 49.56, "9 G": 8.06, "10 H": 20.07, "11 J": 21.27, "12 B": 24.58,
      "13 D": 11.30, "14 G": 11.43, "15 I": 25.34, "16 E": 25.37, "17 D": 13.36, "18 G": 13.33,
      "19 H": 29.64, "20 J": 28.99, "21 A": 52.57, "22 B": 25.79, "23 D": 12.79, "24 G": 16.78,
      "25 I": 25.63, "26 E": 28.65, "27 D": 13.05, "28 F": 49.96, "29 G": 9.15, "30 H": 24.39,
      "31 J": 23.76, "32 B": 26.50, "33 D": 14.20, "34 G": 14.06, "35 I": 26.10, "36 C": 99.52,
      "37 E": 22.80, "38 D": 12.04, "39 G": 11.96, "40 H": 26.28, "41 J": 25.51}
    why: >-
      The table contradicts the paper's own cycle. An item's lead times must add up to eight cycles,
      or 98.49, but add up to 99.52 or more.
  - table: "Paper V, Tables 4, 9 and 12"
    what: "Variance of the cycle"
    function: selsp.scoreboard.brander.stochastic.variances_from_times
    tolerance: {absolute: 0.0005}
    figures: {
      "cv 2, 0, 0; f = 1": 0.206, "cv 4, 0, 0; f = 1": 0.824, "cv 8, 0, 0; f = 1": 3.297,
      "cv 12, 0, 0; f = 1": 7.418, "cv 0, 0.5, 0; f = 1": 0.214, "cv 0, 1, 0; f = 1": 0.858,
      "cv 0, 2, 0; f = 1": 3.432, "cv 0, 3, 0; f = 1": 7.721, "cv 4, 1, 0.4; f = 1": 2.482,
      "cv 8, 2, 0.8; f = 1": 9.928, "cv 12, 3, 1.2; f = 1": 22.339, "cv 4, 0, 0; f = 0.97": 0.411,
      "cv 8, 0, 0; f = 0.97": 2.356, "cv 10, 0, 0; f = 0.97": 3.944, "cv 12, 0, 0; f = 0.97": 5.944,
      "cv 14, 0, 0; f = 0.97": 8.356, "cv 0, 1, 0; f = 0.97": 0.434, "cv 0, 2, 0; f = 0.97": 2.469,
      "cv 0, 2.5, 0; f = 0.97": 4.128, "cv 0, 3, 0; f = 0.97": 6.215,
      "cv 0, 3.5, 0; f = 0.97": 8.731, "cv 4, 1, 0.4; f = 0.97": 1.682,
      "cv 8, 2, 0.8; f = 0.97": 8.204, "cv 12, 3, 1.2; f = 0.97": 19.687}
  - table: "Paper IV, Tables 6 and 8"
    what: "Mean service with no idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, service AS ours FROM results
      WHERE method = 'safety_stock' AND busy_fraction = 1
    tolerance: {absolute: 0.01}
    figures: {
      "paper_iv-0.9-0.5": 0.926, "paper_iv-0.9-1": 0.925, "paper_iv-0.9-2": 0.924,
      "paper_iv-0.95-0.5": 0.968, "paper_iv-0.95-1": 0.967, "paper_iv-0.95-2": 0.966,
      "paper_iv-0.99-0.5": 0.995, "paper_iv-0.99-1": 0.995, "paper_iv-0.99-2": 0.995}
  - table: "Paper IV, Tables 12 and 15"
    what: "Mean service with idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, service AS ours FROM results
      WHERE method = 'safety_stock' AND busy_fraction = 0.97
    tolerance: {absolute: 0.01}
    figures: {
      "paper_iv-0.9-0.5": 0.942, "paper_iv-0.9-1": 0.947, "paper_iv-0.9-2": 0.955,
      "paper_iv-0.95-0.5": 0.974, "paper_iv-0.95-1": 0.976, "paper_iv-0.95-2": 0.980,
      "paper_iv-0.99-0.5": 0.995, "paper_iv-0.99-1": 0.996, "paper_iv-0.99-2": 0.997}
    why: &watching >-
      The paper does not say how often its idle line looks at the stocks. Looking every 0.01 days
      puts us at or above all 13 published services, and every 0.05 days below them all.
  - table: "Paper IV, Tables 7 and 14"
    what: "Simulated cost"
    study: safety_stocks
    sql: >-
      SELECT CAST(busy_fraction AS VARCHAR) AS figure, cost AS ours FROM results
      WHERE method = 'safety_stock' AND instance = 'paper_iv-0.95-1'
    tolerance: {relative: 0.01}
    figures: {
      "1.0": 1006, "0.97": 1082}
  - table: "Paper IV, Table 16"
    what: "Mean service by the share of idle time"
    study: safety_stocks
    sql: >-
      SELECT CAST(busy_fraction AS VARCHAR) AS figure, service AS ours FROM results
      WHERE method = 'by_idle_time' AND tuning = 'paper'
    tolerance: {absolute: 0.01}
    figures: {
      "0.99": 0.966, "0.98": 0.977, "0.96": 0.974, "0.95": 0.971}
    why: *watching
  - table: "Paper IV, Table 18"
    what: "Mean service with safety stocks for independent items"
    study: safety_stocks
    sql: >-
      SELECT method AS figure, service AS ours FROM results
      WHERE method = 'independent_items'
    tolerance: {absolute: 0.01}
    figures: {
      "independent_items": 0.902}
  - table: "Paper IV, Table 22"
    what: "Mean service on Bomberger's items"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, service AS ours FROM results
      WHERE method = 'haessler_hogue_sequence'
    tolerance: {absolute: 0.01}
    figures: {
      "appendix_f/bom4-0.5": 0.957, "appendix_f/bom4-1": 0.954, "appendix_f/bom4-2": 0.954}
  - table: "Paper V, Tables 5, 8 and 13"
    what: "Mean service with no idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, service AS ours FROM results
      WHERE method = 'safety_stock' AND busy_fraction = 1
    tolerance: {absolute: 0.01}
    figures: {
      "paper_v-2-0-0": 0.973, "paper_v-4-0-0": 0.973, "paper_v-8-0-0": 0.970,
      "paper_v-12-0-0": 0.963, "paper_v-0-0.5-0": 0.975, "paper_v-0-1-0": 0.971,
      "paper_v-0-2-0": 0.963, "paper_v-0-3-0": 0.961, "paper_v-4-1-0.4": 0.966,
      "paper_v-8-2-0.8": 0.960, "paper_v-12-3-1.2": 0.954}
  - table: "Paper V, Tables 10, 11 and 14"
    what: "Mean service with idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, service AS ours FROM results
      WHERE method = 'safety_stock' AND busy_fraction = 0.97
    tolerance: {absolute: 0.01}
    figures: {
      "paper_v-4-0-0": 0.995, "paper_v-8-0-0": 0.981, "paper_v-10-0-0": 0.974,
      "paper_v-12-0-0": 0.969, "paper_v-14-0-0": 0.962, "paper_v-0-1-0": 0.991,
      "paper_v-0-2-0": 0.974, "paper_v-0-2.5-0": 0.968, "paper_v-0-3-0": 0.968,
      "paper_v-0-3.5-0": 0.960, "paper_v-4-1-0.4": 0.972, "paper_v-8-2-0.8": 0.962,
      "paper_v-12-3-1.2": 0.948}
    why: &too_little >-
      Table 23 gives that case a stock of 14,815, where the paper's own Table 17 implies at least
      15,600.
  - table: "Paper V, Tables 6, 15, 17, 19, 21 and 23"
    what: "Calculated stock"
    function: selsp.scoreboard.brander.stochastic.stocks_from_times
    tolerance: {absolute: 5} # each of the ten is printed as a whole number
    figures: {
      "cv 2, 0, 0; f = 1": 9506, "cv 4, 0, 0; f = 1": 11039, "cv 8, 0, 0; f = 1": 14104,
      "cv 12, 0, 0; f = 1": 17169, "cv 0, 0.5, 0; f = 1": 9534, "cv 0, 1, 0; f = 1": 11098,
      "cv 0, 2, 0; f = 1": 14227, "cv 0, 3, 0; f = 1": 17356, "cv 4, 1, 0.4; f = 1": 13867,
      "cv 8, 2, 0.8; f = 1": 19761, "cv 12, 3, 1.2; f = 1": 25657, "cv 4, 0, 0; f = 0.97": 13361,
      "cv 8, 0, 0; f = 0.97": 16409, "cv 10, 0, 0; f = 0.97": 17949, "cv 12, 0, 0; f = 0.97": 19491,
      "cv 14, 0, 0; f = 0.97": 21034, "cv 0, 1, 0; f = 0.97": 13421, "cv 0, 2, 0; f = 0.97": 16534,
      "cv 0, 2.5, 0; f = 0.97": 18104, "cv 0, 3, 0; f = 0.97": 19679,
      "cv 0, 3.5, 0; f = 0.97": 21253, "cv 4, 1, 0.4; f = 0.97": 14815,
      "cv 8, 2, 0.8; f = 0.97": 22658, "cv 12, 3, 1.2; f = 0.97": 28811}
    why: >-
      That case contradicts Table 17, as above. The others rest on Paper IV's Table 20, from whose
      lead times we match them to 2 units.
  - table: "Paper V, Tables 6, 15 and 21"
    what: "Simulated stock with no idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, SUM(mean_stock) AS ours FROM products
      WHERE method = 'safety_stock'
      AND key IN (SELECT key FROM results WHERE busy_fraction = 1) GROUP BY instance
    tolerance: {relative: 0.01}
    figures: {
      "paper_v-2-0-0": 9540, "paper_v-4-0-0": 11024, "paper_v-8-0-0": 13871,
      "paper_v-12-0-0": 16497, "paper_v-0-0.5-0": 9574, "paper_v-0-1-0": 11091,
      "paper_v-0-2-0": 13990, "paper_v-0-3-0": 16771, "paper_v-4-1-0.4": 13689,
      "paper_v-8-2-0.8": 18898, "paper_v-12-3-1.2": 23642}
  - table: "Paper V, Tables 17, 19 and 23"
    what: "Simulated stock with idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, SUM(mean_stock) AS ours FROM products
      WHERE method = 'safety_stock'
      AND key IN (SELECT key FROM results WHERE busy_fraction = 0.97) GROUP BY instance
    tolerance: {relative: 0.01}
    figures: {
      "paper_v-4-0-0": 13388, "paper_v-8-0-0": 15893, "paper_v-10-0-0": 17105,
      "paper_v-12-0-0": 18367, "paper_v-14-0-0": 19507, "paper_v-0-1-0": 13480,
      "paper_v-0-2-0": 16167, "paper_v-0-2.5-0": 17479, "paper_v-0-3-0": 18905,
      "paper_v-0-3.5-0": 20222, "paper_v-4-1-0.4": 15252, "paper_v-8-2-0.8": 21316,
      "paper_v-12-3-1.2": 26193}
    why: >-
      Again, with Table 20's lead times the other twelve match to 1.1%.
  - table: "Paper V, Tables 7, 16 and 22"
    what: "Simulated cycles with no idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, cycle_length AS ours FROM results
      WHERE method = 'safety_stock' AND busy_fraction = 1
    tolerance: {relative: 0.01}
    figures: {
      "paper_v-2-0-0": 70.26, "paper_v-4-0-0": 70.20, "paper_v-8-0-0": 70.19,
      "paper_v-12-0-0": 70.81, "paper_v-0-0.5-0": 70.19, "paper_v-0-1-0": 70.11,
      "paper_v-0-2-0": 70.17, "paper_v-0-3-0": 70.27, "paper_v-4-1-0.4": 70.26,
      "paper_v-8-2-0.8": 70.28, "paper_v-12-3-1.2": 71.35}
  - table: "Paper V, Tables 18, 20 and 24"
    what: "Simulated cycles with idle time"
    study: safety_stocks
    sql: >-
      SELECT instance AS figure, cycle_length AS ours FROM results
      WHERE method = 'safety_stock' AND busy_fraction = 0.97
    tolerance: {relative: 0.01}
    figures: {
      "paper_v-4-0-0": 100.36, "paper_v-8-0-0": 103.94, "paper_v-10-0-0": 106.04,
      "paper_v-12-0-0": 107.59, "paper_v-14-0-0": 110.06, "paper_v-0-1-0": 100.08,
      "paper_v-0-2-0": 102.76, "paper_v-0-2.5-0": 104.29, "paper_v-0-3-0": 104.79,
      "paper_v-0-3.5-0": 106.11, "paper_v-4-1-0.4": 97.25, "paper_v-8-2-0.8": 108.85,
      "paper_v-12-3-1.2": 115.93}
    why: *too_little
