index: global-trends
# Half SPY and half TLT, fully exposed. A LIBOR of -0.25% offsets the replication cost, so only prices move the level.
parameters: {base_date: 2024-01-03, maintenance_fee: 0%}
override: |
  ready[t, i in component] on review_date = true
  target_weight[t, i in component] on review_date = (| 50% if i = "SPY" or i = "TLT" | 0 otherwise)
  exposure[t] = 100%
  aggregate_transaction_cost[t] = 0
tables:
  prices:
    rows: |
      date,SPY,TLT
      2023-12-29,100,100
      2024-01-08,110,104
    held_until: 2024-06-10
  rates:
    rows: |
      date,libor_3m,swap_10y10y
      2023-12-29,-0.25,4
    held_until: 2024-06-10

scenarios:
  - name: Five Disrupted Days have no level, even for a component with no weight
    derivation: >
      Model-derived from §4.1(A). The next Calculation Date is 01-16, with (10% + 4%) / 2. The fifth after the review of
      12-29 is that day too, in place of 01-08.
    tables:
      disruptions:
        rows: |
          date,asset
          2024-01-08,EFA
        held_until: 2024-01-12
    to: 2024-01-17
    expect:
      published: {2024-01-05: 1000, 2024-01-08: missing, 2024-01-12: missing, 2024-01-16: 1070}
      rebalancing_date: {2024-01-08: false, 2024-01-16: true}
    notices: ["2024-01-08 §4.1(A): a Disrupted Day has no level"]

  - name: From the sixth Disrupted Day the affected component is held at its last good close
    derivation: >
      Model-derived from §4.1(A)(1) and (2). 01-16 is the fifth day after 01-08. SPY stays at 100 and TLT gains 4%, so
      the level is 1020. SPY's gain of 10% comes on 01-18: 1020 × 1.05. The disrupted days with a level count in
      schedules.
    tables:
      disruptions:
        rows: |
          date,asset
          2024-01-08,SPY
        held_until: 2024-01-17
    to: 2024-01-18
    expect:
      published: {2024-01-12: missing, 2024-01-16: 1020, 2024-01-17: 1020, 2024-01-18: 1071}
      rebalancing_date: {2024-01-16: true}
    notices: [2024-01-16 SPY has no good close]

  - name: A disruption of LIBOR leaves the prices in use
    derivation: >
      Model-derived from §4.3 and §4.1(A)(2)(b). The sixth day has a level, with both closes as they are.
    tables:
      disruptions:
        rows: |
          date,asset
          2024-01-08,LIBOR
        held_until: 2024-01-16
    to: 2024-01-16
    expect:
      published: {2024-01-12: missing, 2024-01-16: 1070}

  - name: Disruptions of different kinds add up, and a good day starts the count again
    derivation: >
      Model-derived from §4.1(A). The whole market, IND1CARC (§4.5), LIBOR and three ETFs make six days in a row. 01-17
      is good, so 01-18 is a first Disrupted Day again.
    tables:
      disruptions: |
        date,asset
        2024-01-08,
        2024-01-09,IND1CARC
        2024-01-10,LIBOR
        2024-01-11,SPY
        2024-01-12,TLT
        2024-01-16,EFA
        2024-01-18,EFA
    to: 2024-01-19
    expect:
      disrupted_days: {2024-01-05: 0, 2024-01-08: 1, 2024-01-16: 6, 2024-01-17: 0, 2024-01-18: 1}
      published: {2024-01-08: missing, 2024-01-16: 1070, 2024-01-18: missing, 2024-01-19: 1070}

  - name: A disrupted month-end moves the review to the day before
    derivation: >
      Model-derived from §2.1. The last Calculation Date of January is then the 30th, and the fifth after it is 02-07.
    tables:
      disruptions: |
        date,asset
        2024-01-31,SPY
    to: 2024-02-08
    expect:
      review_date: {2024-01-30: true, 2024-01-31: false}
      rebalancing_date: {2024-02-06: false, 2024-02-07: true}

  - name: A missing close or rate with no declared disruption is the last good one
    derivation: >
      Model-derived from §2.2, by which a disruption needs the agent's determination. On 01-04 SPY stays at 100 and TLT
      gains 4%.
    tables:
      prices: |
        date,SPY,TLT
        2023-12-29,100,100
        2024-01-03,100,100
        2024-01-04,,104
      rates: |
        date,libor_3m,swap_10y10y
        2023-12-29,-0.25,4
    expect:
      published: {2024-01-04: 1020}
    notices: [2024-01-04 SPY has no good close]

  - name: A disruption that ends on the nineteenth day after its first does not cancel the index
    derivation: >
      Model-derived from §4.1(B). That day is 2024-02-05, and on the next SPY's gain arrives, 1020 × 1.05.
    tables:
      disruptions:
        rows: |
          date,asset
          2024-01-08,SPY
        held_until: 2024-02-05
    to: 2024-02-06
    expect:
      published: {2024-02-05: 1020, 2024-02-06: 1071}

  - name: The index is cancelled on the twentieth day after the first Disrupted Day
    derivation: >
      Model-derived from §4.1(B). That is 2024-02-06. The extension of 01-04 lies outside the disruption, and does not
      count.
    tables:
      disruptions:
        rows: |
          date,asset
          2024-01-08,SPY
        held_until: 2024-02-08
      extensions: |
        date
        2024-01-04
    to: 2024-02-08
    stops: 2024-02-06
    notices: ["§4.1(B): the disruption has lasted for 20 Scheduled Calculation Dates"]
    expect:
      published: {2024-02-05: 1020, 2024-02-06: missing}

  - name: An extension adds twenty days
    derivation: >
      Model-derived from §4.1(B)(2). It is granted on a Saturday. The fortieth day after 01-08 is 2024-03-06.
    tables:
      disruptions:
        rows: |
          date,asset
          2024-01-08,SPY
        held_until: 2024-03-08
      extensions: |
        date
        2024-02-03
    to: 2024-03-08
    stops: 2024-03-06
    expect:
      extensions: {2024-02-02: 0, 2024-02-05: 1, 2024-02-06: 1}

  - name: A fourth extension has no effect
    derivation: >
      Model-derived from §4.1(B)(2). The first is granted on the first Disrupted Day, and the others on the last day
      possible. Three take the limit to the eightieth day after 01-08, 2024-05-02.
    tables:
      disruptions:
        rows: |
          date,asset
          2024-01-08,SPY
        held_until: 2024-05-06
      extensions: |
        date
        2024-01-08
        2024-03-06
        2024-04-04
        2024-05-02
    to: 2024-05-06
    stops: 2024-05-02

  - name: A swap rate unpublished from one review to the next stops the index on the day after
    derivation: >
      Model-derived from §4.4 and §4.1(C). There is none from 01-31 through 02-29, so the sponsor must act on 03-01.
    tables:
      rates: |
        date,libor_3m,swap_10y10y
        2023-12-29,-0.25,4
        2024-01-30,,4
        2024-03-01,,4
    to: 2024-03-04
    stops: 2024-03-01
    notices: [the swap rate was not published]
    expect:
      published: {2024-02-29: 1070, 2024-03-01: missing}

  - name: A swap rate on either Review Date is enough
    derivation: >
      Model-derived from §4.4, whose period includes both ends. The rate of 02-29 serves February and March, and April
      has none.
    tables:
      rates: |
        date,libor_3m,swap_10y10y
        2023-12-29,-0.25,4
        2024-02-29,,4
    to: 2024-05-02
    stops: 2024-05-01
    expect:
      swap_rate_unpublished: {2024-01-31: false, 2024-02-29: false, 2024-03-28: false, 2024-04-30: true}

  - name: An unscheduled closure is not counted as a Disrupted Day
    derivation: >
      Model-derived from our reading of Scheduled Calculation Date. The exchange was shut on 2012-10-29 and 30, so a
      disruption from 10-23 to 10-31 has five days, and none has a level.
    parameters: {base_date: 2012-10-22}
    tables: &hurricane
      prices: |
        date,SPY
        2012-10-22,100
      rates: ""
      disruptions:
        rows: |
          date,asset
          2012-10-23,SPY
        held_until: 2012-10-31
    to: 2012-11-01
    expect:
      disrupted_days: {2012-10-26: 4, 2012-10-31: 5}
      calendar: {2012-10-30: false, 2012-10-31: false, 2012-11-01: true}

  - name: On the literal calendar an unscheduled closure is a Disrupted Day
    derivation: >
      Model-derived from §2.1 and §4.1(A), on the same data. 10-30 is then the sixth day, and a Calculation Date.
    parameters: {base_date: 2012-10-22, count_scheduled_days: true}
    tables: *hurricane
    to: 2012-11-01
    expect:
      disrupted_days: {2012-10-29: 5, 2012-10-31: 7}
      calendar: {2012-10-29: false, 2012-10-30: true, 2012-10-31: true}

  - name: The index cannot start on a Disrupted Day
    derivation: >
      Model-derived from §2.1. 01-03 is not a Calculation Date, and the nearest are 01-02 and 01-04.
    tables:
      disruptions: |
        date,asset
        2024-01-03,SPY
    to: 2024-01-05
    error: {code: start, contains: [2024-01-02, 2024-01-04]}
