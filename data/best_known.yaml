# The benchmarks of `selsp best`. `published` gives each instance's best cost in the literature.
- title: Lot sizing with carry-over
  study: sclsp
  about: >-
    Cost a product and a period on the plants of van Hezewijk, Dellaert and Van Jaarsveld (2025), and
    on larger and smaller ones. In a name, n gives the products, d the range of demand and f the
    capacity over mean demand.
  per_product_and_period: true
  source: DCL, van Hezewijk et al. (2025), Table 3
  published:
    n5-d3to5-f1.1: 33.22
    n5-d3to5-f1.5: 32.15
    n5-d0to8-f1.1: 35.60
    n5-d0to8-f1.5: 33.89
    n10-d3to5-f1.1: 36.63
    n10-d3to5-f1.5: 35.33
    n10-d0to8-f1.1: 36.57
    n10-d0to8-f1.5: 35.91
    n15-d3to5-f1.1: 37.09
    n15-d3to5-f1.5: 36.44
    n15-d0to8-f1.1: 37.70
    n15-d0to8-f1.5: 36.83
- title: Bomberger's problems
  study: elsp_published
  about: The exact cost of a year of 240 days, under certain demand.
  instances: bom\d
  scale: 240
  source: Wagner and Smits (2004), Table 3
  published: {bom1: 4130.8, bom2: 5723.7, bom3: 6843.6, bom4: 7697.1}
- title: Skewed lines
  study: skewed_lines
  about: Cost a time unit at a fill rate of 98%.
  instances: "[^/]*"
