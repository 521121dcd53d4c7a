index: downside-mitigation
parameters: {base_date: 2024-02-01, base_level: 100, weight_cap: 100%}
# Four stocks at a quarter each: 100 buys 0.25 of each. On 2 February they are worth 35, 25, 15 and 45, or 120 in all.
override: |
  downside_deviation[t, i in stock] on calculation_day = 10%
tables:
  prices: |
    date,A,B,C,D
    2024-02-01,100,100,100,100
    2024-02-02,140,100,60,180
    2024-02-05,140,110,60,
  removals: |
    date,asset
    2024-02-02,D

scenarios:
  - name: A removed stock's value is spread pro rata after that close
    derivation: >
      Model-derived from Changes in the Eligible Universe. The others' 75 is scaled to 120, so each has 0.25 × 1.6 = 0.4
      shares. B's rise of 10 then adds 4.
    expect:
      shares[A]: {2024-02-01: 0.25, 2024-02-02: 0.4}
      shares[D]: {2024-02-02: 0}
      removal_day: {2024-02-01: false, 2024-02-02: true, 2024-02-05: false}
      published: {2024-02-02: 120, 2024-02-05: 124}
    notices: [D is removed]

  - name: The smallest holdings take their part
    derivation: Model-derived. From a base of 1, each holding above is a hundredth of its size.
    parameters: {base_level: 1}
    expect:
      shares[C]: {2024-02-02: 0.004}

  - name: The cap applies after a removal, as often as needed
    derivation: >
      Model-derived. Pro rata, A, B and C would have 46.7%, 33.3% and 20%. Cutting A to 35% lifts B to 40.6%, so B is
      cut too and C has 30%. Of 120, that is 42 / 140, 42 / 100 and 36 / 60 shares.
    parameters: {weight_cap: 35%}
    expect:
      shares[A]: {2024-02-02: 0.3}
      shares[B]: {2024-02-02: 0.42}
      shares[C]: {2024-02-02: 0.6}
      published: {2024-02-05: 124.2}

  - name: Removing a stock that is not held does not bring back the cap
    derivation: >
      Model-derived. The tie leaves D out, and A, B and C get a third of a share each. A drifts to 46.7%, above the cap
      of 35%, and stays there.
    parameters: {constituents: 3, weight_cap: 35%}
    expect:
      shares[A]: {2024-02-02: 0.3333333333}
      largest_weight: {2024-02-02: 0.4666666667}

  - name: A removal dated Saturday takes effect after Monday's close, even a stale one
    derivation: >
      Model-derived from the reading. On Monday D is still valued at 180, so the level is 35 + 27.5 + 15 + 45 = 122.5.
      The others' 77.5 is scaled to that: 0.25 × 122.5 / 77.5 shares each.
    tables:
      removals: |
        date,asset
        2024-02-03,D
    expect:
      shares[D]: {2024-02-02: 0.25, 2024-02-05: 0}
      shares[A]: {2024-02-05: 0.3951612903}
      published: {2024-02-05: 122.5}
    notices: [D is removed, D has no good close]

  - name: A removal that leaves too few stocks for the cap is an error
    derivation: Model-derived. Three stocks at 30% make up only 90%.
    parameters: {weight_cap: 30%}
    error: {code: rule-failed, contains: [2024-02-02, Only 3 stocks]}

  - name: Removing the last stock is the same error
    derivation: Model-derived. A alone is selected, and nothing is left to take its value.
    parameters: {constituents: 1}
    tables:
      removals: |
        date,asset
        2024-02-02,A
    error: {code: rule-failed, contains: [2024-02-02, Only 0 stocks]}
