# §13.1 and §13.2. At the rebalancing of 2024-06-21, A and B stay, C goes out and D comes in; with every price at 10,
# the new shares are 0.05, 0.025 and 0.025. The tenth Calculation Day after it is 2024-07-08.
index: us-low-volatility
parameters: {base_date: 2024-03-15, covariance_days: 2, volatility_days: 2}
override: |
  input given[t, asset in stock] in percent from weights, default 0
  preliminary_weight[t, i in stock] on selection_date = given[t, i]
  optimizer_failed[t] on selection_date = false
  enough_data[t] = true
tables:
  securities: "asset,sector\nA,X\nB,X\nC,X\nD,X"
  weights: |
    date,A,B,C,D
    2024-03-12,50,40,10,0
    2024-06-17,50,25,0,25
  prices: {rows: "date,A,B,C,D\n2024-03-01,10,10,10,10", held_until: 2024-07-10}

scenarios:
  - name: Under 20% disrupted, the last good close is used; from 20%, the level is withheld
    derivation: >
      Model-derived from §13.1. On the 18th C's 15 is ignored, and A's gain gives 106. On the 19th prices are back at
      10, and B and C make exactly 20%. On the 20th the whole market is disrupted, and on the 21st A is suspended.
    tables:
      weights: "date,A,B,C\n2024-03-12,80,10,10"
      prices:
        rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-03-18,10.75,10,15,10\n2024-03-19,10,10,10,10"
        held_until: 2024-03-22
      disruptions: "date,asset\n2024-03-18,C\n2024-03-19,B\n2024-03-19,C\n2024-03-20,"
      suspensions: "date,asset\n2024-03-21,A"
    expect:
      published: {2024-03-18: 106, 2024-03-19: missing, 2024-03-20: missing, 2024-03-21: missing, 2024-03-22: 100}
    notices: ["§13.1(b)", C has no good close]

  - name: A close that is merely absent withholds nothing
    derivation: Model-derived from §13.1, which needs the agent's determination. A stays at 10, and B gains 10%.
    tables:
      prices: {rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-03-18,,11,10,10", held_until: 2024-03-18}
    expect:
      published: {2024-03-18: 104}
    notices: [A has no good close]

  - name: Nothing waits on the base date
    derivation: Model-derived from §8.1(I). A enters at its last good close of 10, and its 12 is then a gain.
    tables:
      prices: {rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-03-15,12,10,10,10", held_until: 2024-03-18}
      disruptions: "date,asset\n2024-03-15,A"
    expect:
      published: {2024-03-15: 100, 2024-03-18: 110}

  - name: An outgoing stock is sold at its next good close
    derivation: >
      Model-derived from §13.2(b) and (e). C's 6 of the 25th, after a split, is 12 for the 21st, whose level becomes
      102. A then lifts the new basket by 5%.
    tables:
      prices:
        rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-06-24,11,10,10,10\n2024-06-25,11,10,6,10"
        held_until: 2024-06-27
      splits: "date,asset,ratio\n2024-06-25,C,2"
      disruptions: "date,asset\n2024-06-21,C\n2024-06-24,C"
    expect:
      published: {2024-06-20: 100, 2024-06-21: missing, 2024-06-24: missing, 2024-06-25: missing, 2024-06-26: 107.1}
      correction: {2024-06-24: 1, 2024-06-25: 1.02, 2024-06-26: 1}
      revaluation[C]: {2024-06-21: 1, 2024-06-24: 1, 2024-06-25: 1.2, 2024-06-26: 1}
    notices: ["§13.2(e)"]

  - name: An incoming stock is bought at its next good close
    derivation: >
      Model-derived from §13.2(d). With D at 12 the new basket is worth 1.05 on the 21st, at a level of 100. It is worth
      1.155 on the 25th.
    tables:
      prices:
        rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-06-24,10,10,10,12\n2024-06-25,10,10,10,16.2"
        held_until: 2024-06-25
      disruptions: "date,asset\n2024-06-21,D"
    expect:
      published: {2024-06-21: missing, 2024-06-24: missing, 2024-06-25: 110}

  - name: Two stocks are resolved on different days, and one of them is in both baskets
    derivation: >
      Model-derived from §13.2(b) and (d). On the 21st A is at 14, and the later prices are B's 12 and D's 8. The level
      is 70 + 48 + 10 = 128, and the new basket is worth 0.7 + 0.3 + 0.2 = 1.2. It is worth 0.7 + 0.35 + 0.45 on the
      27th. B's second disruption, on the 25th, does not reopen its wait.
    tables:
      prices:
        rows: |
          date,A,B,C,D
          2024-03-01,10,10,10,10
          2024-06-21,14,10,10,10
          2024-06-24,14,12,10,10
          2024-06-26,14,14,10,8
          2024-06-27,14,14,10,18
        held_until: 2024-06-27
      disruptions: "date,asset\n2024-06-21,B\n2024-06-21,D\n2024-06-24,D\n2024-06-25,D\n2024-06-25,B"
    expect:
      published: {2024-06-25: missing, 2024-06-26: missing, 2024-06-27: 160}

  - name: An outgoing stock still disrupted on the tenth day is valued at the estimate and removed
    derivation: >
      Model-derived from §13.2(b). B's estimate of 5 makes the level of the 21st 80. After B leaves, A's 13 takes the
      rest from 0.75 to 0.9. B's disruption goes on, but it no longer counts.
    tables:
      prices: &a_rises_after_the_tenth_day
        rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-07-09,13,10,10,10"
        held_until: 2024-07-10
      disruptions: {rows: "date,asset\n2024-06-21,B", held_until: 2024-07-10}
      estimates: "date,asset,close\n2024-07-05,B,7\n2024-07-08,B,5"
    expect:
      shares[B]: {2024-07-05: 0.025, 2024-07-08: 0}
      level: {2024-07-05: 100, 2024-07-08: 80}
      published: {2024-07-08: missing, 2024-07-09: 96, 2024-07-10: 96}
    notices: [the wait for B is over]

  - name: Without that estimate the index stops
    derivation: Model-derived from §13.2(b). The price is the agent's to give.
    tables:
      disruptions: {rows: "date,asset\n2024-06-21,C", held_until: 2024-07-08}
    stops: 2024-07-08
    notices: [estimate for C]

  - name: A stock that trades again on the tenth day needs no estimate, and stays
    derivation: Model-derived from §13.2(b) and (d). B's 12 makes the level of the 21st 108, and nothing moves after.
    tables:
      prices: {rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-07-08,10,12,10,10", held_until: 2024-07-09}
      disruptions: {rows: "date,asset\n2024-06-21,B", held_until: 2024-07-05}
      estimates: "date,asset,close\n2024-07-08,B,5"
    expect:
      shares[B]: {2024-07-09: 0.025}
      published: {2024-07-08: missing, 2024-07-09: 108}

  - name: An incoming stock still disrupted on the tenth day is not included
    derivation: Model-derived from §13.2(d). No estimate is needed. Without D, A's 13 takes the basket from 0.75 to 0.9.
    tables:
      prices: *a_rises_after_the_tenth_day
      disruptions: {rows: "date,asset\n2024-06-21,D", held_until: 2024-07-10}
    expect:
      shares[D]: {2024-07-08: 0}
      published: {2024-07-08: missing, 2024-07-09: 120}
    notices: [the wait for D is over]

  - name: A removal ends the wait
    derivation: Model-derived from §14.7. B leaves at 10 on the 25th, and the next day is an ordinary one.
    tables:
      prices: *a_rises_after_the_tenth_day
      disruptions: {rows: "date,asset\n2024-06-21,B", held_until: 2024-07-10}
      removals: "date,asset\n2024-06-25,B"
    expect:
      published: {2024-06-25: missing, 2024-06-26: 100, 2024-07-09: 120}

  - name: A small suspended stock keeps its weight until it trades, and the level is published
    derivation: >
      Model-derived from §13.2(c) and (e). C keeps 10%, and the new basket, worth 1.1 with D at 14, has 90%. That basket
      gains 10% on the 24th: 99 + 10. C trades at 8 on the 25th: 99 + 8. It leaves, and the basket gains 10% again.
    tables:
      prices:
        rows: |
          date,A,B,C,D
          2024-03-01,10,10,10,10
          2024-06-21,10,10,10,14
          2024-06-24,12.2,10,10,14
          2024-06-25,12.2,10,8,14
          2024-06-26,14.62,10,9,14
        held_until: 2024-06-26
      suspensions: "date,asset\n2024-06-21,C\n2024-06-24,C"
    expect:
      weight[C]: {2024-06-21: 0.1, 2024-06-25: 0}
      weight[A]: {2024-06-21: 0.409090909091}
      published: {2024-06-21: 100, 2024-06-24: 109, 2024-06-25: 107, 2024-06-26: 117.7}
    notices: ["§13.2(c): C is suspended", the wait for C is over]

  - name: A suspended stock of 20% withholds the level, and leaves although it was selected again
    derivation: >
      Model-derived from §7 and §13.2(c) and (e). B keeps 20%, and A and D share the rest as 2 to 1. B trades at 15 on
      the 24th, when it is 30 of 110.
    tables:
      weights: "date,A,B,D\n2024-03-12,80,20,0\n2024-06-17,50,25,25"
      prices: {rows: "date,A,B,C,D\n2024-03-01,10,10,10,10\n2024-06-24,10,15,10,10", held_until: 2024-06-25}
      suspensions: "date,asset\n2024-06-21,B"
    expect:
      weight[D]: {2024-06-21: 0.266666666667, 2024-06-24: 0.333333333333}
      published: {2024-06-21: missing, 2024-06-24: missing, 2024-06-25: 110}
    notices: ["§13.2(e)", "§7: B was selected"]

  - name: A stock still suspended on the tenth day leaves at the estimate, which follows its split
    derivation: Model-derived from §13.2(c). Two new shares at 3 replace each old one at 10, so C's 10 points become 6.
    tables:
      suspensions: {rows: "date,asset\n2024-06-21,C", held_until: 2024-07-10}
      splits: "date,asset,ratio\n2024-06-26,C,2"
      estimates: "date,asset,close\n2024-07-08,C,3"
    expect:
      shares[C]: {2024-07-08: 0}
      published: {2024-07-05: 100, 2024-07-08: 96, 2024-07-09: 96}

  - name: While a small stock is suspended, another's disruption does not withhold the level
    derivation: Model-derived from §13.1, which excludes Disruption Resolution Calculation Days. The 26th is not one.
    tables:
      suspensions: "date,asset\n2024-06-21,C\n2024-06-24,C"
      disruptions: "date,asset\n2024-06-24,A\n2024-06-26,A"
    expect:
      published: {2024-06-24: 100, 2024-06-25: 100, 2024-06-26: missing}

  - name: A skipped rebalancing is an ordinary day for a disruption
    derivation: Model-derived from §5.6 and §13.1. Nothing comes in or goes out, and C is under 20%.
    tables:
      software_failures: "date\n2024-06-17"
      disruptions: "date,asset\n2024-06-21,C"
    expect:
      published: {2024-06-21: 100, 2024-06-24: 100}
