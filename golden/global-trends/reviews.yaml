index: global-trends
parameters: {base_date: 2024-01-02}
tables:
  prices: |
    date,SPY
    2022-12-01,100

scenarios:
  - name: A review is on a month's last Calculation Date, and the rebalancing five later
    derivation: >
      Model-derived from §2.1. 2024-03-29 is Good Friday, so March's review is on the 28th. The fifth day after
      2023-12-29 is 01-08, since 01-01 is a holiday.
    to: 2024-04-08
    expect:
      review_date: {2024-01-30: false, 2024-01-31: true, 2024-03-28: true, 2024-03-29: false}
      rebalancing_date: {2024-01-05: false, 2024-01-08: true, 2024-02-07: true, 2024-04-05: true}

  - name: A risen swap rate gives the first caps, and an unchanged or fallen one the second
    derivation: >
      Model-derived from §2.16 and Appendix 1. Sixty Calculation Dates before the reviews of January, February and March
      are 2023-11-02, 2023-12-01 and 2024-01-02. The rate is carried forward over its gaps, and goes from 3% to 4%, from
      4% to 4%, and from 5% to 4%. The days beside 11-02 are at 6%, so no other lag gives January state 1.
    tables:
      rates: |
        date,swap_10y10y
        2023-10-02,6
        2023-11-02,3
        2023-11-03,6
        2023-12-01,4
        2024-01-02,5
        2024-01-30,4
    to: 2024-03-28
    expect:
      state: {2024-01-31: 1, 2024-02-29: 2, 2024-03-28: 2}
      max_weight[IND1CARC]: {2024-01-31: 0.2, 2024-02-29: 0.2}
      max_weight[EFA]: {2024-01-31: 1, 2024-02-29: 1}
      max_weight[HYG]: {2024-01-31: 0.15, 2024-02-29: 0.884}
      max_weight[LQD]: {2024-01-31: 0.15, 2024-02-29: 0.388}
      max_weight[QQQ]: {2024-01-31: 1, 2024-02-29: 1}
      max_weight[SPY]: {2024-01-31: 1, 2024-02-29: 1}
      max_weight[SHV]: {2024-01-31: 0.15, 2024-02-29: 0}
      max_weight[SHY]: {2024-01-31: 0.15, 2024-02-29: 0}
      max_weight[TIP]: {2024-01-31: 0.075, 2024-02-29: 0.05}
      max_weight[AGG]: {2024-01-31: 0.15, 2024-02-29: 0.35}
      max_weight[IEF]: {2024-01-31: 0.15, 2024-02-29: 0.25}
      max_weight[TLT]: {2024-01-31: 0, 2024-02-29: 0.4}

  - name: The sixty days can be counted in weekdays
    derivation: >
      Model-derived from §2.16 and its other reading. Sixty weekdays are twelve weeks, so the review of 01-31 looks at
      2023-11-08, the only day with a rate below 4%. A rate published on a holiday counts: that of 2024-02-19 is
      February's, and it has fallen.
    parameters: {state_counts_weekdays: true}
    tables:
      rates: |
        date,swap_10y10y
        2023-10-02,6
        2023-11-08,3
        2023-11-09,4
        2024-02-19,3.5
    to: 2024-02-29
    expect:
      state: {2024-01-31: 1, 2024-02-29: 2}
      swap_rate: {2024-02-29: 0.035}

  - name: A three-day return is annualised by the calendar days that it spans
    derivation: >
      Model-derived from §3.1.3. A gain of 10% on Thursday 01-25 gives ln(1.1) × √(365 / 3) on that day and the next,
      and ln(1.1) × √(365 / 5) on Monday.
    override: |
      component_level[t, i in component] = (| 1100 if t >= 2024-01-25 | 1000 otherwise)
    to: 2024-01-30
    expect:
      three_day_return[SPY]: {2024-01-24: 0, 2024-01-25: 1.0512961978, 2024-01-29: 0.8143305332, 2024-01-30: 0}

  - name: The covariance and the trend use the 251 and 59 returns before the review
    derivation: >
      Model-derived from §3.1.3 and §3.2. SPY's returns are 2, 3, 5 and 7 at k = 1, 59, 60 and 251, and TLT's are -1 and
      4 at k = 1 and 2. Those at k = 0 and 252 are outside. SPY's variance is 87 / 251 - (17 / 251)², and the covariance
      -2 / 251 - 17 × 3 / 251². The trends are 5 / 59 + 17 / 251 and 3 / 59 + 3 / 251.
    override: |
      input three_day_return[t, asset in component] from given.r, default 0
    tables:
      given: |
        date,asset,r
        2023-01-30,SPY,100
        2023-01-31,SPY,7
        2023-11-02,SPY,5
        2023-11-03,SPY,3
        2024-01-29,TLT,4
        2024-01-30,SPY,2
        2024-01-30,TLT,-1
        2024-01-31,SPY,100
    to: 2024-01-31
    expect:
      covariance[SPY, SPY]: {2024-01-31: 0.342026317}
      covariance[SPY, TLT]: {2024-01-31: -0.0087776385}
      trend[SPY]: {2024-01-31: 0.1524748464}
      trend[TLT]: {2024-01-31: 0.0627996489}

  - name: A late component takes part once it has 251 three-day returns
    derivation: >
      Model-derived from §3.1.3. The return at k = 251 needs a level 254 days before the review of 01-31, on 2023-01-26.
      HYG starts on that day, and SHV on the next, so it waits for February.
    tables:
      prices:
        rows: |
          date,HYG,SHV
          2023-01-26,80,
          2023-01-27,80,110
        held_until: 2024-02-29
      rates: |
        date,libor_3m
        2023-01-03,3
    expect:
      ready[HYG]: {2024-01-31: true}
      ready[SHV]: {2024-01-31: false, 2024-02-29: true}

  - name: New weights come in over five days from the Rebalancing Date
    derivation: >
      Model-derived from §2.11. The base date takes December's targets at once, so January has no phase-in. From 02-07
      to 02-13, SPY falls by 70% / 5 a day and TLT rises by as much. From 03-07 they move 20% / 5 a day the other way.
    override: &targets |
      input target_weight[t, asset in component] from given.target, default 0
    tables: &given
      given: |
        date,asset,target
        2023-12-29,SPY,0.7
        2023-12-29,TLT,0.3
        2024-01-31,TLT,1
        2024-02-29,SPY,0.2
        2024-02-29,TLT,0.8
    to: 2024-03-14
    expect:
      weight[SPY]:
        {2024-01-02: 0.7, 2024-01-12: 0.7, 2024-02-06: 0.7, 2024-02-07: 0.56, 2024-02-12: 0.14, 2024-02-13: 0,
         2024-02-14: 0, 2024-03-07: 0.04, 2024-03-14: 0.2}
      weight[TLT]: {2024-01-02: 0.3, 2024-02-07: 0.44, 2024-02-14: 1, 2024-03-14: 0.8}

  - name: A component that is phased out weighs exactly nothing
    derivation: >
      Model-derived from §2.11, with no tolerance. In floating point, 0.7 less five times 0.7 / 5 is not zero.
    override: *targets
    tables: *given
    to: 2024-02-13
    tolerance: 0
    expect:
      weight[SPY]: {2024-02-13: 0}

  - name: A base date that is a Review Date takes that review's targets
    derivation: >
      Model-derived from our reading of the missing initial weights. TLT has 100% at once, and the February rebalancing
      moves nothing.
    parameters: {base_date: 2024-01-31}
    override: *targets
    tables: *given
    to: 2024-02-14
    expect:
      weight[TLT]: {2024-01-31: 1, 2024-02-07: 1, 2024-02-14: 1}

  - name: A step is measured from the weight on the day before the review
    derivation: >
      Model-derived from §2.11 as printed, with reviews moved to 01-31 and 02-09, as only a long run of disruptions
      could. SPY is at 56% on 02-07 and 42% on 02-08. The second review, with a target of 20%, takes over the three
      steps that remain and then has five of its own from 02-16, each of (20% - 42%) / 5.
    override: |
      schedule review_date = 2023-12-29 or 2024-01-31 or 2024-02-09
      input target_weight[t, asset in component] from given.target, default 0
    tables:
      given: |
        date,asset,target
        2023-12-29,SPY,0.7
        2024-02-09,SPY,0.2
    to: 2024-02-23
    expect:
      weight[SPY]: {2024-02-08: 0.42, 2024-02-09: 0.376, 2024-02-15: 0.288, 2024-02-23: 0.068}
