source: >-
  Van Nyen, Bertrand and Van Ooijen (2009), A computational comparison of cyclical and non-cyclical
  control for stochastic production-inventory systems, International Journal of Production Research
checks:
  - table: "Sections 5.1 and 5.2"
    what: "CPP against CBC, as fractions"
    study: job_shop
    function: selsp.scoreboard.job_shop.cost_findings
    tolerance: {absolute: 0.05}
    figures:
      "share where CPP is cheaper": 0.62
      "share with no CPP plan": 0.07
      "largest saving by CPP": 0.14
      "largest excess of CPP": 7.05
      "share with longer throughput times under CPP": 0.80
    why: &reconstruction >-
      The test bed, the kind of schedule sampled and CBC's queueing model are reconstructions. Our
      CBC overestimates waiting at high load, and so chooses review periods that are too long.
      Sampling active schedules in place of non-delay ones comes much closer to the paper.
  - table: "Figures 4 to 6"
    what: "Patterns in the differences"
    study: job_shop
    function: selsp.scoreboard.job_shop.pattern_findings
    figures:
      "CPP is cheaper in most instances": true
      "most savings are under 10%": true
      "the cycle always exceeds the mean review period": true
      "the cost difference rises with the cycle difference": true
      "CPP mostly wins below a 50% longer cycle": true
      "CBC mostly wins above it": true
      "throughput times always vary less under CPP": true
    why: *reconstruction
  - table: "Section 5.1"
    what: "Effects on the cost difference that are significant at 5%"
    study: job_shop
    function: selsp.scoreboard.job_shop.significant_effects
    figures:
      "net_utilisation": true
      "mean_setup_cost": true
      "net_utilisation x mean_setup_cost": true
      "configuration": true
      "mean_setup_time": false
      "target_fill_rate": false
    why: *reconstruction
  - table: "Table 2"
    what: "The levels of the four factors"
    unchecked: "The table is missing from the open manuscript, so the levels are our own."
