index: defined-volatility
# The leverage is 2 unless a scenario gives volatilities.
override: |
  implied_volatility[t] on rebalancing_day = 12.5%

scenarios:
  - name: Good Friday brings the rebalancing forward to Thursday
    derivation: >
      Model-derived from Rebalancing. Thursday's TWAP is up 10%, so its level is 1200. Monday is 10% above that TWAP:
      1200 × 1.2.
    parameters: {first_date: 2024-03-22, base_date: 2024-03-22}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2024-03-22,FUTURES_3DAY,100,100
          2024-03-28,FUTURES_3DAY,110,110
          2024-04-01,FUTURES_3DAY,121,121
        held_until: 2024-04-05
    expect:
      rebalancing_day: {2024-03-27: false, 2024-03-28: true, 2024-03-29: false, 2024-04-01: false, 2024-04-05: true}
      published: {2024-03-28: 1200, 2024-03-29: missing, 2024-04-01: 1440}

  - name: An unscheduled Friday closure postpones the rebalancing, to that day's volatility
    derivation: >
      Model-derived from Rebalancing. The exchange was shut on Friday 2004-06-11. Monday's level is 1000 × (1 + 2 × 10%
      - 3.6% × 10 / 360) = 1199, and its leverage is 25% / 25%. Tuesday is 1199 × (1 + 10% - 0.01%).
    parameters: {first_date: 2004-06-04, base_date: 2004-06-04, decrement: 3.6%}
    override: ""
    tables:
      prices:
        rows: |
          date,FUTURES_ER
          2004-06-04,100
          2004-06-14,110
          2004-06-15,121
        held_until: 2004-06-15
      implied_vols: |
        date,implied_vol
        2004-06-04,12.5
        2004-06-10,50
        2004-06-11,50
        2004-06-14,25
    expect:
      rebalancing_day: {2004-06-10: false, 2004-06-14: true}
      published: {2004-06-11: missing, 2004-06-14: 1199, 2004-06-15: 1318.78}
    notices: [2004-06-14 The rebalancing of 2004-06-11 was postponed]

  - name: A disruption of the market or of either underlying postpones it, and the closes still count
    derivation: >
      Model-derived from Rebalancing. The first week is flat. Then Friday, Monday and Tuesday are disrupted, and each is
      1000 × (1 + 2 × 10%). Wednesday's TWAP gives 1000 × (1 + 2 × 20%), and its close is 10% above that: 1400 × 1.2.
    parameters: {first_date: 2024-01-12, base_date: 2024-01-12}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2024-01-12,FUTURES_3DAY,100,100
          2024-01-26,FUTURES_3DAY,110,
          2024-01-31,FUTURES_3DAY,132,120
        held_until: 2024-02-02
      disruptions: |
        date,asset
        2024-01-26,
        2024-01-29,FUTURES_3DAY
        2024-01-30,FUTURES_ER
    expect:
      rebalancing_day: {2024-01-26: false, 2024-01-29: false, 2024-01-30: false, 2024-01-31: true, 2024-02-02: true}
      published: {2024-01-26: 1200, 2024-01-30: 1200, 2024-01-31: 1680}
    notices: [2024-01-31 The rebalancing of 2024-01-26 was postponed]

  - name: A history can start in the middle of a week
    derivation: >
      Model-derived from our reading of the first value date. Wednesday is a rebalancing day, and so is that week's
      Friday.
    parameters: {first_date: 2024-01-24, base_date: 2024-01-24}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2024-01-19,FUTURES_3DAY,100,100
        held_until: 2024-01-26
    expect:
      rebalancing_day: {2024-01-19: false, 2024-01-24: true, 2024-01-25: false, 2024-01-26: true}

  - name: The TWAP is the mean of the last ticks at the ten minute-ends
    derivation: >
      Model-derived from Rebalancing and our reading of the TWAP. 15:21 and 15:22 see 100, 15:23 to 15:29 see 110, and
      15:30 sees 130, so the mean is 110. The tick of 500 is replaced within its minute, and the last one is too late.
      The close of 121 gives 1200.
    parameters: {first_date: 2024-01-19, base_date: 2024-01-19}
    tables:
      prices: |
        date,FUTURES_3DAY
        2024-01-19,121
      ticks: |
        time,asset,level
        2024-01-19 15:19:00,FUTURES_3DAY,100
        2024-01-19 15:22:10,FUTURES_3DAY,500
        2024-01-19 15:23:00,FUTURES_3DAY,110
        2024-01-19 15:30:00,FUTURES_3DAY,130
        2024-01-19 15:30:01,FUTURES_3DAY,900
    expect:
      underlying_twap[FUTURES_3DAY]: {2024-01-19: 110}
      level: {2024-01-19: 1200}

  - name: A given TWAP is preferred to ticks
    derivation: >
      Model-derived from our reading of the TWAP.
    parameters: {first_date: 2024-01-19, base_date: 2024-01-19}
    tables:
      prices: |
        date,asset,close,twap
        2024-01-19,FUTURES_3DAY,121,105
      ticks: |
        time,asset,level
        2024-01-19 15:19:00,FUTURES_3DAY,100
    expect:
      underlying_twap[FUTURES_3DAY]: {2024-01-19: 105}

  - name: The day after Thanksgiving has the early window
    derivation: >
      Model-derived from Rebalancing. 12:21 to 12:25 see 100, and 12:26 to 12:30 see 110.
    parameters: {first_date: 2024-11-29, base_date: 2024-11-29}
    tables:
      prices: |
        date,FUTURES_3DAY
        2024-11-29,120
      ticks: |
        time,asset,level
        2024-11-29 12:20:30,FUTURES_3DAY,100
        2024-11-29 12:25:30,FUTURES_3DAY,110
        2024-11-29 12:30:30,FUTURES_3DAY,120
    expect:
      underlying_twap[FUTURES_3DAY]: {2024-11-29: 105}

  - name: A Thursday that closes early before a holiday has the early window too
    derivation: >
      Model-derived from our reading. The market is shut by 15:20 on 2025-07-03. 12:21 to 12:25 see 100, and 12:26 to
      12:30 see 110.
    parameters: {first_date: 2025-06-27, base_date: 2025-06-27}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2025-06-27,FUTURES_3DAY,100,100
          2025-06-30,FUTURES_3DAY,100,
        held_until: 2025-07-03
      ticks: |
        time,asset,level
        2025-07-03 12:20:30,FUTURES_3DAY,100
        2025-07-03 12:25:30,FUTURES_3DAY,110
        2025-07-03 12:30:30,FUTURES_3DAY,120
    expect:
      underlying_twap[FUTURES_3DAY]: {2025-07-03: 105}

  - name: Ticks with offsets are read on New York's clock in the week when it changes
    derivation: >
      Model-derived from Rebalancing. 15:25:30 in New York is 20:25:30 UTC on 03-08, and 19:25:30 UTC on 03-15, when
      London has not yet changed. Each window has five minutes at either of two levels.
    parameters: {first_date: 2024-03-08, base_date: 2024-03-08}
    tables:
      prices:
        rows: |
          date,FUTURES_3DAY
          2024-03-08,100
        held_until: 2024-03-15
      ticks: |
        time,asset,level
        2024-03-08T19:25:30Z,FUTURES_3DAY,100
        2024-03-08T20:25:30Z,FUTURES_3DAY,110
        2024-03-15T15:00:00-04:00,FUTURES_3DAY,120
        2024-03-15T19:25:30+00:00,FUTURES_3DAY,130
        2024-03-15T20:25:30Z,FUTURES_3DAY,900
    expect:
      underlying_twap[FUTURES_3DAY]: {2024-03-08: 105, 2024-03-15: 125}

  - name: A missing TWAP is an error, and not a postponement
    derivation: >
      Model-derived from our reading. The first minute-end of 01-26 has no tick, and the day before's does not count.
    parameters: {first_date: 2024-01-19, base_date: 2024-01-19}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2024-01-19,FUTURES_3DAY,100,100
          2024-01-22,FUTURES_3DAY,100,
        held_until: 2024-01-29
      ticks: |
        time,asset,level
        2024-01-25 15:59:00,FUTURES_3DAY,100
        2024-01-26 15:21:01,FUTURES_3DAY,100
    error: {code: rule-failed, contains: [FUTURES_3DAY has no TWAP on 2024-01-26, "2024-01-26 15:21"]}
