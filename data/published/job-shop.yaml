source: >-
  Van Nyen, Bertrand and Van Ooijen (2009), A computational comparison of cyclical and non-cyclical
  control for stochastic production-inventory systems, International Journal of Production Research
# The paper does not say whether CPP samples non-delay or active schedules, so both are scored.
checks:
  - table: "Sections 5.1 and 5.2"
    what: "CPP against CBC, as fractions"
    study: job_shop
    function: selsp.scoreboard.job_shop.cost_findings
    tolerance: {absolute: 0.05}
    figures:
      "share where CPP is cheaper, non-delay": 0.62
      "share where CPP is cheaper, active": 0.62
      "share with no CPP plan, non-delay": 0.07
      "share with no CPP plan, active": 0.07
      "largest saving by CPP, non-delay": 0.14
      "largest saving by CPP, active": 0.14
      "largest excess of CPP, non-delay": 7.05
      "largest excess of CPP, active": 7.05
      "share with longer throughput times, non-delay": 0.8
      "share with longer throughput times, active": 0.8
    why: >-
      The paper gives neither its test bed nor its sampler, and these figures turn on both. The
      sampler alone moves the share where CPP is cheaper from 93% to 72%, the share with no plan
      from 20% to 7.5%, and the largest excess from 40% to 1,468%. Our CBC's throughput times are
      within 8% of simulation on all 240 shops.
  - table: "Section 5.2"
    what: "The extremes of cost and of variation in throughput time, as fractions"
    study: job_shop
    function: selsp.scoreboard.job_shop.tail_findings
    tolerance: {absolute: 0.05}
    figures:
      "share where CPP costs over twice as much, non-delay": 0.054 # 13 of 240
      "share where CPP costs over twice as much, active": 0.054 # 13 of 240
      "share where CBC varies 9 times as much, non-delay": 0.85
      "share where CBC varies 9 times as much, active": 0.85
    why: >-
      The paper's share of very dear plans lies between those of our two samplers. Its sentence on
      variation is garbled, and we read it as Figure 6b's squared coefficient of variation. CBC's is
      8 to 10 times CPP's in our median shop, so about half of our shops pass 9. Why the paper's
      shops differ more is not known.
  - table: "Figures 4 to 6"
    what: "Patterns in the differences"
    study: job_shop
    function: selsp.scoreboard.job_shop.pattern_findings
    figures:
      "CPP is cheaper in most instances, non-delay": true
      "CPP is cheaper in most instances, active": true
      "most savings are under 10%, non-delay": true
      "most savings are under 10%, active": true
      "the cycle always exceeds the mean review period, non-delay": true
      "the cycle always exceeds the mean review period, active": true
      "the cost difference rises with the cycle difference, non-delay": true
      "the cost difference rises with the cycle difference, active": true
      "CPP mostly wins below a 50% longer cycle, non-delay": true
      "CPP mostly wins below a 50% longer cycle, active": true
      "CBC mostly wins above it, non-delay": true
      "CBC mostly wins above it, active": true
      "throughput times always vary less, non-delay": true
      "throughput times always vary less, active": true
    why: >-
      These turn on how loaded the shops are, which the paper does not give. With non-delay samples
      the cycle fails to exceed CBC's on 39 of 80 shops at 65% utilisation, but on 3 of 32 at 85%.
      That sampler finds no plan for the 48 hardest shops, where active samples give the long, dear
      cycles that make Figure 5a rise. Throughput times vary less on all but 7 and 9 shops; why
      those differ is not known.
  - table: "Figures 5b to 5d"
    what: "The parts of CPP's cost against CBC's"
    study: job_shop
    function: selsp.scoreboard.job_shop.build_up_findings
    figures:
      "setups always cost less, non-delay": true
      "setups always cost less, active": true
      "setup cost falls with the cycle, non-delay": true
      "setup cost falls with the cycle, active": true
      "work in process rises with the cycle, non-delay": true
      "work in process rises with the cycle, active": true
      "it is mostly lower below a 50% longer cycle, non-delay": true
      "it is mostly lower below a 50% longer cycle, active": true
      "finished stock rises with the cycle, non-delay": true
      "finished stock rises with the cycle, active": true
      "it is sometimes lower below a 30% longer cycle, non-delay": true
      "it is sometimes lower below a 30% longer cycle, active": true
    why: >-
      Setups cost less only where the cycle is long enough, and that turns on the load, which the
      paper does not give. With non-delay samples they fail to on 20 of 80 shops at 65% utilisation,
      but on 2 of 32 at 85%.
  - table: "Sections 5.1 and 5.3"
    what: "Effects on the cost difference that are significant at 5%, in the paper's direction"
    study: job_shop
    function: selsp.scoreboard.job_shop.significant_effects
    figures:
      "net_utilisation, non-delay": true
      "net_utilisation, active": true
      "mean_setup_cost, non-delay": true
      "mean_setup_cost, active": true
      "net_utilisation x mean_setup_cost, non-delay": true
      "net_utilisation x mean_setup_cost, active": true
      "configuration, non-delay": true
      "configuration, active": true
      "mean_setup_time, non-delay": false
      "mean_setup_time, active": false
      "target_fill_rate, non-delay": false
      "target_fill_rate, active": false
    why: >-
      The factors' levels are our own, and shops with no plan drop out. Non-delay samples solve only
      32 of the 80 shops at 85% utilisation, which hides its effect; active ones solve 62 and show
      it. Setup cost acts in the paper's direction with both, but is not significant (p = 0.11 and
      0.08). Setup time is just significant with active samples (p = 0.035).
  - table: "Table 2"
    what: "The levels of the four factors"
    unchecked: "The table is missing from the open manuscript, so the levels are our own."
