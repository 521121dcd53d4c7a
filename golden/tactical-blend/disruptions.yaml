# §11 and the definition of an Index Business Day. The index holds half a unit of the equity and one of the currency,
# at no cost unless a scenario says otherwise.
index: tactical-blend
parameters: {base_date: 2024-01-02, deduction: 0}
override: |
  daily_units[start, i in constituent] = (| 0.5 if i = "JPUSEQLV" | 1 if i = "UUP" | 0 otherwise)
  rebalancing_day[t] = false
tables:
  prices:
    rows: |
      date,JPUSEQLV,JPUSCORE,UUP
      2023-09-01,100,100,20
      2024-01-03,104,100,21
    held_until: 2024-01-23
  rates: |
    date,fed_funds
    2024-01-02,0

scenarios:
  - name: A day disrupted for any one constituent has no level, and the next covers both days
    derivation: >
      Model-derived. The bond is not held, but its disruption removes 01-03. UUP's distribution of that day waits, so
      01-04 adds 0.5 × 4 and 100 × (21 + 0.2) / 20 - 100, less two days' deduction, 100 × 3.6% × 2 / 360.
    parameters: {deduction: 3.6%}
    tables:
      disruptions: |
        date,asset
        2024-01-03,JPUSCORE
      dividends: |
        date,asset,amount
        2024-01-03,UUP,0.2
    expect:
      published: {2024-01-03: missing, 2024-01-04: 107.98}
    notices: [a Disrupted Day has no level]

  - name: Five disrupted days need no estimate, and a good day restarts the count
    derivation: >
      Model-derived from §11.1. 01-03 to 01-09 are five days, and 01-10 gives 100 + 2 + 5. 01-11 is the first of a new
      run.
    tables:
      disruptions: |
        date,asset
        2024-01-03,
        2024-01-04,
        2024-01-05,
        2024-01-08,
        2024-01-09,
        2024-01-11,
    expect:
      disrupted_days: {2024-01-02: 0, 2024-01-09: 5, 2024-01-10: 0, 2024-01-11: 1}
      published: {2024-01-09: missing, 2024-01-10: 107, 2024-01-11: missing, 2024-01-12: 107}

  - name: Every sixth disrupted day in a row is calculated on the agent's estimates
    derivation: >
      Model-derived from §11.1. UUP is disrupted for twelve days. The sixth, 01-10, takes its estimate of 19 and the
      equity's own close, so the level is 100 + 2 - 5. The twelfth, 01-19, takes 22, and 01-22 returns to the close of
      21. The other two estimates are not used.
    tables:
      disruptions: |
        date,asset
        2024-01-03,UUP
        2024-01-04,UUP
        2024-01-05,UUP
        2024-01-08,UUP
        2024-01-09,UUP
        2024-01-10,UUP
        2024-01-11,UUP
        2024-01-12,UUP
        2024-01-16,UUP
        2024-01-17,UUP
        2024-01-18,UUP
        2024-01-19,UUP
      estimates: |
        date,asset,close
        2024-01-09,UUP,15
        2024-01-10,UUP,19
        2024-01-10,JPUSEQLV,90
        2024-01-19,UUP,22
    expect:
      published: {2024-01-09: missing, 2024-01-10: 97, 2024-01-11: missing, 2024-01-19: 112, 2024-01-22: 107}
    notices: [the level rests on the agent's estimates]

  - name: Without an estimate the index stops on the sixth day
    derivation: Model-derived from §11.1. The six days need not be disrupted for the same constituent.
    tables:
      disruptions: |
        date,asset
        2024-01-03,UUP
        2024-01-04,UUP
        2024-01-05,UUP
        2024-01-08,UUP
        2024-01-09,UUP
        2024-01-10,JPUSEQLV
    expect:
      published: {2024-01-02: 100}
    stops: 2024-01-10
    notices: [needs the agent's estimate for JPUSEQLV]

  - name: A missing close with no disruption is the last one
    derivation: Model-derived. UUP has no close on 01-03, so only the equity's 0.5 × 4 counts that day.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
          2024-01-03,104,100,
          2024-01-04,104,100,21
        held_until: 2024-01-04
    expect:
      published: {2024-01-03: 102, 2024-01-04: 107}
    notices: [UUP has no good close]

  - name: Counted as a scheduled day, a closure of the exchange is one of the six
    derivation: >
      Model-derived. The exchange was shut on 2025-01-09, between disruptions from 01-03 to 01-08 and on 01-10.
    parameters: {base_date: 2025-01-02, count_scheduled_days: true}
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2024-12-30,100,100,20
        held_until: 2025-01-13
      disruptions: |
        date,asset
        2025-01-03,UUP
        2025-01-06,UUP
        2025-01-07,UUP
        2025-01-08,UUP
        2025-01-10,UUP
    stops: 2025-01-10
