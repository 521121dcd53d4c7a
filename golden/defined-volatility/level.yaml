index: defined-volatility
parameters: {first_date: 2024-01-19, base_date: 2024-01-19}
tables:
  implied_vols: |
    date,implied_vol
    2024-01-19,12.5
    2024-01-26,5

scenarios:
  - name: A week is measured from the TWAP, and a rebalancing day has two steps
    derivation: >
      Model-derived from Index Construction. The leverage is 25% / 12.5% = 2, and the decrement of 3.6% costs 0.01% a
      day. The first close is 1000 × (1 + 2 × 1%). Monday is 1000 × (1 + 2 × 5% - 0.03%). The next TWAP level is 1000 ×
      (1 + 2 × 10% - 0.07%) = 1199.3, and the leverage is capped at 4. That close is 1199.3 × (1 - 4 × 2%), with no
      decrement, and Monday's is 1199.3 × (1 + 4 × 5% - 0.03%). Published levels are divided by 1.02.
    parameters: {decrement: 3.6%}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2024-01-19,FUTURES_3DAY,101,100
          2024-01-22,FUTURES_3DAY,105,
          2024-01-26,FUTURES_3DAY,107.8,110
          2024-01-29,FUTURES_3DAY,115.5,
        held_until: 2024-01-29
    expect:
      twap_level: {2024-01-19: 1000, 2024-01-26: 1199.3}
      leverage_in_force: {2024-01-19: 2, 2024-01-25: 2, 2024-01-26: 4, 2024-01-29: 4}
      level: {2024-01-19: 1020, 2024-01-22: 1099.7, 2024-01-26: 1103.356, 2024-01-29: 1438.80021}
      published: {2024-01-19: 1000, 2024-01-22: 1078.14, 2024-01-29: 1410.59}

  - name: A crash through the floor is undone by a recovery within the week
    derivation: >
      Model-derived from Index Construction. At a leverage of 2, a fall of 40% would leave 200 less the decrement, and
      the floor is 250 with none taken from it. The next day is measured from the same TWAP: 1000 × (1 - 2 × 10% -
      0.04%).
    parameters: {decrement: 3.6%}
    tables:
      prices: |
        date,asset,close,twap
        2024-01-19,FUTURES_3DAY,100,100
        2024-01-22,FUTURES_3DAY,60,
        2024-01-23,FUTURES_3DAY,90,
    expect:
      published: {2024-01-22: 250, 2024-01-23: 799.6}

  - name: A crash on a rebalancing day can meet both floors
    derivation: >
      Model-derived from Index Construction. The TWAP is down 40% at a leverage of 2, so the TWAP level is floored at
      250. The close is 20% lower again at a leverage of 4, and is floored at 62.5. Monday is back at the TWAP, and so
      at 250.
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2024-01-19,FUTURES_3DAY,100,100
          2024-01-26,FUTURES_3DAY,48,60
          2024-01-29,FUTURES_3DAY,60,
        held_until: 2024-01-29
    expect:
      twap_level: {2024-01-26: 250}
      published: {2024-01-26: 62.5, 2024-01-29: 250}

  - name: The history is rescaled to 1,000 on a later base date
    derivation: >
      Model-derived from the table of base dates. The levels 1000, 1250 and 1100 are divided by 1.25.
    parameters: {base_date: 2024-01-22}
    tables: &three_days
      prices: |
        date,asset,close,twap
        2024-01-19,FUTURES_3DAY,100,100
        2024-01-22,FUTURES_3DAY,112.5,
        2024-01-23,FUTURES_3DAY,105,
    expect:
      published: {2024-01-19: 800, 2024-01-22: 1000, 2024-01-23: 880}

  - name: A base date with no level is an error
    derivation: >
      Model-derived from the calendar. 01-20 is a Saturday.
    parameters: {base_date: 2024-01-20}
    tables: *three_days
    error: {code: start, contains: [2024-01-19 or 2024-01-22]}

  - name: A missing close is the last good one
    derivation: >
      Model-derived from our reading. Tuesday repeats Monday's 1000 × (1 + 2 × 5%).
    tables:
      prices: |
        date,asset,close,twap
        2024-01-19,FUTURES_3DAY,100,100
        2024-01-22,FUTURES_3DAY,105,
        2024-01-24,FUTURES_3DAY,110,
    expect:
      published: {2024-01-23: 1100, 2024-01-24: 1200}
    notices: [2024-01-23 FUTURES_3DAY has no close]

  - name: A volatility given as a fraction draws a warning
    derivation: >
      Model-derived from the column's unit. 0.2 is read as 0.2%, so the leverage is at its cap.
    tables:
      prices: |
        date,asset,close,twap
        2024-01-19,FUTURES_3DAY,100,100
      implied_vols: |
        date,implied_vol
        2024-01-19,0.2
    expect:
      leverage: {2024-01-19: 4}
    notices: [looks like a fraction]
