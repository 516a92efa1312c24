destination: site

template:
  bootstrap: 5

reference:
  - title: Overview
    contents: [exactcomp-package, exactcomp-limits]
  - title: Rank tests
    desc: Location, scale and both, with or without ties.
    contents: [haga.test, rankscore.test, lepage.test, pairwise.rank.test, rowwise.test,
               power.rank.test, plot.exactcomp_test]
  - title: Selection
    desc: The populations that could be the best, and those that differ from a control.
    contents: ['matches("rselect")', 'matches("dunnett")', exactcomp_by]
  - title: Covariance structure
    contents: [roy.test, boxm.test, wilks.test, sphericity.test, manova.exact]
  - title: Distributions and tables
    contents: [critical.table, phaga, pklotz, pmaxt, proy, pwilks, ppillai, photelling, pboxm]
  - title: Data
    contents: [roses, banknotes]
