source: >-
  Van Nyen, Bertrand and Van Ooijen (2009), A computational comparison of cyclical and non-cyclical
  control for stochastic production-inventory systems, International Journal of Production Research
# The paper does not say whether CPP samples non-delay or active schedules, so both are scored.
checks:
  - table: "Sections 5.1 and 5.2"
    what: "Cyclic plans (CPP) against first come, first served (CBC)"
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
      The paper gives neither its shops nor its way of sampling schedules. The sampler alone moves
      the share where CPP is cheaper from 93% to 72%, and the share with no plan from 20% to 7.5%.
  - table: "Section 5.2"
    what: "The extremes of cost and of variation in throughput time"
    study: job_shop
    function: selsp.scoreboard.job_shop.tail_findings
    tolerance: {absolute: 0.05}
    figures:
      "share where CPP costs over twice as much, non-delay": 0.054 # 13 of 240
      "share where CPP costs over twice as much, active": 0.054 # 13 of 240
      "share where CBC varies 9 times as much, non-delay": 0.85
      "share where CBC varies 9 times as much, active": 0.85
    why: >-
      The published share of very dear plans lies between those of our two samplers. The share where
      CBC varies nine times as much turns on the unpublished setup costs: with non-delay samples it
      rises from 8% at our lowest level to the paper's 85% at our highest.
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
      CPP's cycle is not always the longer, which turns on the unpublished loads: that fails on a
      third to half of our shops at 65% utilisation, and an eighth or fewer at 85%. Throughput times
      vary more under 15 barely stable plans, and the paper gives no stability test. With a 10%
      longer cycle, all 15 vary less.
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
      CPP's setups do not always cost less, which also turns on the load. That fails on a quarter of
      our shops at 65% utilisation, and 6% or fewer at 85%.
  - table: "Sections 5.1 and 5.3"
    what: "Significant effects on the cost difference"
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
      The levels are our own. Non-delay samples solve only 32 of the 80 busiest shops, which hides
      the effect of utilisation; active ones show it. Setup cost just misses significance, and setup
      time just reaches it with active samples.
  - table: "Table 2"
    what: "The levels of the four factors"
    unchecked: >-
      The open manuscript lacks the table.
