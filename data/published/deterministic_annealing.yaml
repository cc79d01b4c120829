source: "Wagner and Smits (2004), A local search algorithm for the optimization of the stochastic economic lot scheduling problem"
checks:
  - table: "Table 3"
    what: "Yearly cost on Bomberger's problems"
    study: elsp_published
    sql: "SELECT instance AS figure, cost * 240 AS ours FROM results WHERE method = 'annealing' AND NOT first_fit"
    tolerance: {absolute: 0.05}
    figures: {bom1: 4130.8, bom2: 5723.7, bom3: 6843.6, bom4: 7697.1}
    why: &scheduler >-
      The paper's Algorithm 3 cannot schedule its solution to Bom4: it leaves 2.6 days for a run of
      2.9. With first_fit=true, the rule that it says it replaced, all four match.
  - table: "Table 3"
    what: "Basic period on Bomberger's problems"
    study: elsp_published
    sql: "SELECT instance AS figure, basic_period AS ours FROM results WHERE method = 'annealing' AND NOT first_fit"
    tolerance: {absolute: 0.05}
    figures: {bom1: 31.7, bom2: 22.9, bom3: 26.3, bom4: 23.4}
    why: *scheduler
  - table: "Section 4.1" # They agree on 7 of the paper's 9 problems.
    what: "Ten seeds agree on at least two of Bomberger's four problems"
    study: elsp_published
    sql: >-
      SELECT 'at least 2 of 4' AS figure, SUM(CASE WHEN spread < 0.05 THEN 1 ELSE 0 END) >= 2 AS ours
      FROM (SELECT instance, 240 * (MAX(cost) - MIN(cost)) AS spread FROM results
      WHERE method IN ('annealing', 'other_seeds') AND NOT first_fit AND instance LIKE 'bom%'
      GROUP BY instance) AS spreads
    figures: {"at least 2 of 4": true}
  - table: "Table 3"
    what: "Yearly cost on Fujita's problems"
    unchecked: >-
      Their data are not printed.
    figures: {Fujita2: 4730.6, Fujita3: 8800.8, Fujita4: 21716.8, Fujita5: 4201.9, Fujita6: 21519.1}
