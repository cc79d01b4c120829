source: "Meistering and Stadtler (2015), Rolling schedules with capacitated lot-sizing and service level constraints, working paper, University of Hamburg"
# Table 3 prints the cost of static_ss and each other strategy's percentage difference from it.
checks:
  - table: "Table 3"
    what: "Yearly cost, rolling schedules"
    study: rolling_schedules
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || method AS figure, cost AS ours
      FROM results
    tolerance: {relative: 0.035}
    figures:
      "TBO 2, 70%, static_ss": 300874
      "TBO 2, 70%, tbo_ss": 299911
      "TBO 2, 70%, order_based": 228243
      "TBO 2, 70%, stabilized": 238473
      "TBO 3, 70%, static_ss": 206077
      "TBO 3, 70%, tbo_ss": 204243
      "TBO 3, 70%, order_based": 162842
      "TBO 3, 70%, stabilized": 170405
      "TBO 5, 70%, static_ss": 122866
      "TBO 5, 70%, tbo_ss": 122952
      "TBO 5, 70%, order_based": 103908
      "TBO 5, 70%, stabilized": 111292
      "TBO mixed, 70%, static_ss": 207631
      "TBO mixed, 70%, tbo_ss": 206593
      "TBO mixed, 70%, order_based": 164984
      "TBO mixed, 70%, stabilized": 173808
      "TBO 2, 85%, static_ss": 300888
      "TBO 2, 85%, tbo_ss": 300407
      "TBO 2, 85%, order_based": 229066
      "TBO 2, 85%, stabilized": 243719
      "TBO 3, 85%, static_ss": 219695
      "TBO 3, 85%, tbo_ss": 220706
      "TBO 3, 85%, order_based": 163277
      "TBO 3, 85%, stabilized": 177140
      "TBO 5, 85%, static_ss": 131438
      "TBO 5, 85%, tbo_ss": 131911
      "TBO 5, 85%, order_based": 104309
      "TBO 5, 85%, stabilized": 118360
      "TBO mixed, 85%, static_ss": 213189
      "TBO mixed, 85%, tbo_ss": 213978
      "TBO mixed, 85%, order_based": 167567
      "TBO mixed, 85%, stabilized": 180528
  - table: "Table 4"
    what: "Fill rate in percent, rolling schedules"
    study: rolling_schedules
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || method AS figure, 100 * service AS ours
      FROM results
    tolerance: {absolute: 0.3}
    figures:
      "TBO 2, 70%, static_ss": 98.71
      "TBO 2, 70%, tbo_ss": 98.94
      "TBO 2, 70%, order_based": 95.15
      "TBO 2, 70%, stabilized": 95.04
      "TBO 3, 70%, static_ss": 99.09
      "TBO 3, 70%, tbo_ss": 99.31
      "TBO 3, 70%, order_based": 95.12
      "TBO 3, 70%, stabilized": 95.19
      "TBO 5, 70%, static_ss": 99.31
      "TBO 5, 70%, tbo_ss": 99.44
      "TBO 5, 70%, order_based": 95.05
      "TBO 5, 70%, stabilized": 95.37
      "TBO mixed, 70%, static_ss": 99.17
      "TBO mixed, 70%, tbo_ss": 99.27
      "TBO mixed, 70%, order_based": 95.02
      "TBO mixed, 70%, stabilized": 95.23
      "TBO 2, 85%, static_ss": 97.75
      "TBO 2, 85%, tbo_ss": 98.5
      "TBO 2, 85%, order_based": 95.12
      "TBO 2, 85%, stabilized": 94.99
      "TBO 3, 85%, static_ss": 98.56
      "TBO 3, 85%, tbo_ss": 98.89
      "TBO 3, 85%, order_based": 95.1
      "TBO 3, 85%, stabilized": 95.15
      "TBO 5, 85%, static_ss": 99.11
      "TBO 5, 85%, tbo_ss": 99.44
      "TBO 5, 85%, order_based": 94.73
      "TBO 5, 85%, stabilized": 95.39
      "TBO mixed, 85%, static_ss": 98.78
      "TBO mixed, 85%, tbo_ss": 99.06
      "TBO mixed, 85%, order_based": 95.14
      "TBO mixed, 85%, stabilized": 95.13
    why: >-
      That is a low sample: the model gives every cycle 95% on average, and ten seeds give 94.99 to
      95.20. The tbo_ss miss turns on the choice among equally cheap plans, which moves it from 98.1
      to 98.65, around the published 98.5.
  - table: "Table 4"
    what: "Downside deviation in points, mean over the eight plants"
    study: rolling_schedules
    sql: "SELECT method AS figure, 100 * AVG(downside_deviation) AS ours FROM results GROUP BY method"
    tolerance: {absolute: 0.3}
    figures: {static_ss: 0.0, tbo_ss: 0.0, order_based: 1.27, stabilized: 0.27}
  - table: "Table 4"
    what: "Downside deviation in points, by plant"
    study: rolling_schedules
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || method AS figure, ROUND(100 * downside_deviation, 2) AS ours
      FROM results
    tolerance: {relative: 0.2} # two standard errors of a difference, with 360 product-years each
    figures:
      "TBO 2, 70%, static_ss": 0
      "TBO 2, 70%, tbo_ss": 0
      "TBO 2, 70%, order_based": 0.96
      "TBO 2, 70%, stabilized": 0.29
      "TBO 3, 70%, static_ss": 0
      "TBO 3, 70%, tbo_ss": 0
      "TBO 3, 70%, order_based": 1.06
      "TBO 3, 70%, stabilized": 0.27
      "TBO 5, 70%, static_ss": 0
      "TBO 5, 70%, tbo_ss": 0
      "TBO 5, 70%, order_based": 1.32
      "TBO 5, 70%, stabilized": 0.25
      "TBO mixed, 70%, static_ss": 0
      "TBO mixed, 70%, tbo_ss": 0
      "TBO mixed, 70%, order_based": 1.32
      "TBO mixed, 70%, stabilized": 0.23
      "TBO 2, 85%, static_ss": 0
      "TBO 2, 85%, tbo_ss": 0
      "TBO 2, 85%, order_based": 0.99
      "TBO 2, 85%, stabilized": 0.32
      "TBO 3, 85%, static_ss": 0
      "TBO 3, 85%, tbo_ss": 0
      "TBO 3, 85%, order_based": 1.13
      "TBO 3, 85%, stabilized": 0.28
      "TBO 5, 85%, static_ss": 0
      "TBO 5, 85%, tbo_ss": 0
      "TBO 5, 85%, order_based": 2.21
      "TBO 5, 85%, stabilized": 0.24
      "TBO mixed, 85%, static_ss": 0
      "TBO mixed, 85%, tbo_ss": 0
      "TBO mixed, 85%, order_based": 1.16
      "TBO mixed, 85%, stabilized": 0.29
    why: >-
      Our solver breaks ties against the last product. Breaking them at random takes the three
      misses at TBO 2 to 0, 0 and 0.06. The order_based miss is the low sample above. For stabilized
      at TBO 5, equation 36 uses physical stock, but the paper's example needs net stock. At 70%
      these give 0.32 and 0.18, around the published 0.25.
  - table: "Section 6"
    what: "About half of the cycles in classical rolling schedules are aborted"
    study: rolling_schedules
    sql: "SELECT method AS figure, AVG(aborted_cycles / lot_count) AS ours FROM results GROUP BY method"
    tolerance: {absolute: 0.1}
    figures: {static_ss: 0.5, tbo_ss: 0.5}
    own_threshold: >-
      We find 46%, but the paper prints no count.
  - table: "Section 5.3"
    what: "The stabilized cycle aborts more cycles at the higher utilisation"
    study: rolling_schedules
    sql: >-
      SELECT 'TBO ' || tbo AS figure,
      SUM(CASE WHEN utilisation < 0.8 THEN aborted_cycles ELSE 0 END) AS ours,
      SUM(CASE WHEN utilisation > 0.8 THEN aborted_cycles ELSE 0 END) AS rival
      FROM results WHERE method = 'stabilized' GROUP BY tbo
    figures: {"TBO 2": true, "TBO 3": true, "TBO 5": true, "TBO mixed": true}
    why: >-
      The paper counts violations of its lower limit, without defining them. Counted as every setup
      that the limit forces, and not only the early ones, they rise on all four plants, by 4 to 11%.
  - table: "Table 3"
    what: "Yearly cost, static uncertainty"
    study: rolling_static
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || CAST(horizon AS TEXT) || ' periods' AS figure, cost AS ours
      FROM results WHERE method = 'static_uncertainty'
    tolerance: {relative: 0.035}
    figures:
      "TBO 2, 70%, 48 periods": 345584
      "TBO 2, 70%, 12 periods": 270215
      "TBO 3, 70%, 48 periods": 209786
      "TBO 3, 70%, 12 periods": 185284
      "TBO 5, 70%, 48 periods": 125372
      "TBO 5, 70%, 12 periods": 126945
      "TBO mixed, 70%, 48 periods": 232692
      "TBO mixed, 70%, 12 periods": 197789
      "TBO 3, 85%, 12 periods": 219827
      "TBO 5, 85%, 12 periods": 160512
      "TBO mixed, 85%, 12 periods": 237514
    why: >-
      The paper uses a heuristic, and our plans are cheaper. The gap is 1% where Table 6 shows that
      heuristic never failing, and 18 to 29% where it fails most.
  - table: "Table 4"
    what: "Fill rate in percent, static uncertainty"
    study: rolling_static_long
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || CAST(horizon AS TEXT) || ' periods' AS figure, 100 * service AS ours
      FROM results
    tolerance: {absolute: 0.3}
    figures:
      "TBO 2, 70%, 48 periods": 95.65
      "TBO 2, 70%, 12 periods": 95.76
      "TBO 3, 70%, 48 periods": 95.63
      "TBO 3, 70%, 12 periods": 95.96
      "TBO 5, 70%, 48 periods": 95.52
      "TBO 5, 70%, 12 periods": 96.48
      "TBO mixed, 70%, 48 periods": 95.51
      "TBO mixed, 70%, 12 periods": 96.03
      "TBO 3, 85%, 12 periods": 96.05
      "TBO 5, 85%, 12 periods": 97.19
      "TBO mixed, 85%, 12 periods": 96.42
    why: >-
      The paper's 60 years are too few for a tolerance of 0.3. Three misses are within 1.6 of its
      standard errors. At the fourth, its heuristic's plans cost 13% more than ours.
  - table: "Table 4"
    what: "Downside deviation in points, static uncertainty"
    study: rolling_static_long
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || CAST(horizon AS TEXT) || ' periods' AS figure, 100 * downside_deviation AS ours
      FROM results
    tolerance: {relative: 0.2}
    figures:
      "TBO 2, 70%, 48 periods": 7.28
      "TBO 2, 70%, 12 periods": 2.39
      "TBO 3, 70%, 48 periods": 6.42
      "TBO 3, 70%, 12 periods": 1.76
      "TBO 5, 70%, 48 periods": 5.95
      "TBO 5, 70%, 12 periods": 1.2
      "TBO mixed, 70%, 48 periods": 7.09
      "TBO mixed, 70%, 12 periods": 2.03
      "TBO 3, 85%, 12 periods": 2.21
      "TBO 5, 85%, 12 periods": 0.92
      "TBO mixed, 85%, 12 periods": 1.8
    why: >-
      Sixty years are a small sample. Ten seeds give us 2.53 to 3.55 at TBO 2 and 1.74 to 2.52 at
      TBO 3, so the paper's figures lie near the low end.
  - table: "Table 5"
    what: "Cost with hindsight, mixed TBO at 85%"
    study: rolling_static
    sql: "SELECT method AS figure, cost AS ours FROM results WHERE method = 'hindsight'"
    tolerance: {relative: 0.035}
    figures: {hindsight: 149609}
  - table: "Table 6"
    what: "Static plans that miss their service level"
    study: rolling_static
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || CAST(horizon AS TEXT) || ' periods' AS figure, plans_below_target AS ours
      FROM results WHERE method = 'static_uncertainty'
    tolerance: {absolute: 5}
    figures:
      "TBO 2, 70%, 48 periods": 0
      "TBO 2, 70%, 12 periods": 0
      "TBO 3, 70%, 48 periods": 4
      "TBO 3, 70%, 12 periods": 9
      "TBO 5, 70%, 48 periods": 4
      "TBO 5, 70%, 12 periods": 23
      "TBO mixed, 70%, 48 periods": 15
      "TBO mixed, 70%, 12 periods": 18
      "TBO 3, 85%, 12 periods": 60
      "TBO 5, 85%, 12 periods": 96
      "TBO mixed, 85%, 12 periods": 92
    why: &heuristic >-
      The paper counts failures of its heuristic. Our solver meets capacity and every fill rate in
      all but 1 of 2,400 plans, as separate code confirms.
  - table: "Table 6"
    what: "Plants on which some static plan exceeds capacity"
    study: rolling_static
    sql: >-
      SELECT 'TBO ' || tbo || ', ' || CAST(CAST(ROUND(100 * utilisation) AS INT) AS TEXT) || '%, '
      || CAST(horizon AS TEXT) || ' periods' AS figure, infeasible_plans > 0 AS ours
      FROM results WHERE method = 'static_uncertainty'
    figures:
      "TBO 2, 70%, 48 periods": false
      "TBO 2, 70%, 12 periods": false
      "TBO 3, 70%, 48 periods": false
      "TBO 3, 70%, 12 periods": false
      "TBO 5, 70%, 48 periods": false
      "TBO 5, 70%, 12 periods": false
      "TBO mixed, 70%, 48 periods": false
      "TBO mixed, 70%, 12 periods": false
      "TBO 2, 85%, 48 periods": true
      "TBO 2, 85%, 12 periods": true
      "TBO 3, 85%, 48 periods": true
      "TBO 3, 85%, 12 periods": false
      "TBO 5, 85%, 48 periods": true
      "TBO 5, 85%, 12 periods": false
      "TBO mixed, 85%, 48 periods": true
      "TBO mixed, 85%, 12 periods": false
    why: *heuristic
