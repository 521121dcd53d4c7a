index: downside-mitigation
parameters: {base_date: 2024-01-29, constituents: 2, weight_cap: 100%}
override: |
  input deviation[t, asset in stock] in percent from deviations, carried forward
  downside_deviation[t, i in stock] on calculation_day = deviation[t, i]
tables:
  # The base date selects A and B at half each, and 31 January selects B at 25% and C at 75%.
  deviations: |
    date,asset,deviation
    2024-01-29,A,10
    2024-01-29,B,10
    2024-01-29,C,40
    2024-01-31,A,50
    2024-01-31,B,30
    2024-01-31,C,10
  prices:
    rows: |
      date,A,B,C
      2024-01-29,50,100,20
      2024-01-31,70,100,30
      2024-02-07,80,140,26
      2024-02-08,60,140,30
    held_until: 2024-02-09

scenarios:
  - name: Shares are fixed on the calculation day, and scaled to the level five days later
    derivation: >
      Model-derived from Index Rebalance. 1,000 buys 10 A and 5 B, worth 1,200 on 31 January. The pro forma shares are
      300 / 100 = 3 B and 900 / 30 = 30 C. On 7 February the level is 800 + 700 = 1,500 and the pro forma index
      420 + 780 = 1,200, so they are scaled by 1.25. The next day gives 3.75 × 140 + 37.5 × 30 = 1,650.
    expect:
      shares[A]: {2024-01-29: 10, 2024-02-06: 10, 2024-02-07: 0}
      shares[B]: {2024-01-29: 5, 2024-02-07: 3.75}
      shares[C]: {2024-01-29: 0, 2024-02-06: 0, 2024-02-07: 37.5}
      pending: {2024-01-29: false, 2024-01-30: false, 2024-01-31: true, 2024-02-07: true, 2024-02-08: false}
      pro_forma_shares[C]: {2024-01-29: 0, 2024-01-30: 0, 2024-01-31: 30, 2024-02-07: 30, 2024-02-08: 0}
      opening_pro_forma[C]: {2024-02-07: 30, 2024-02-08: 0}
      pro_forma_level: {2024-02-07: 1200}
      pro_forma_weight[A]: {2024-02-07: 0}
      pro_forma_weight[B]: {2024-01-31: 0.25, 2024-02-07: 0.35}
      held_weight[A]: {2024-01-29: 0.5, 2024-02-07: 0}
      largest_weight: {2024-02-07: 0.65}
      published: {2024-01-29: 1000, 2024-01-31: 1200, 2024-02-07: 1500, 2024-02-08: 1650}

  - name: Holdings of less than one share count like any other
    derivation: Model-derived. From a base of 10, each share count and level above is a hundredth of its size.
    parameters: {base_level: 10}
    expect:
      held_weight[A]: {2024-01-29: 0.5}
      pro_forma_weight[B]: {2024-02-07: 0.35}
      level: {2024-01-31: 12, 2024-02-07: 15, 2024-02-08: 16.5}

  - name: A base date at the end of a quarter selects and rebalances once
    derivation: >
      Model-derived from Rebalance Days. 1,000 buys 2.5 B and 25 C at once, and the fifth day changes nothing:
      350 + 650 = 1,000, and then 350 + 750 = 1,100.
    parameters: {base_date: 2024-01-31}
    expect:
      rebalance_day: {2024-02-07: false}
      shares[C]: {2024-01-31: 25}
      pro_forma_shares[C]: {2024-02-01: 0}
      published: {2024-02-07: 1000, 2024-02-08: 1100}

  - name: The calculation days are the last open days of January, April, July and October
    derivation: >
      Model-derived from the exchange's calendar. The fifth days after are 7 May, 7 August and 7 November. The exchange
      is shut on Juneteenth, which Appendix IV omits. Nothing moves, so the level stays at 1,000.
    tables:
      prices:
        rows: |
          date,A,B,C
          2024-01-29,50,100,20
        held_until: 2024-11-08
    expect:
      calculation_day:
        {2024-03-28: false, 2024-04-29: false, 2024-04-30: true, 2024-07-31: true, 2024-10-31: true}
      rebalance_day: {2024-05-06: false, 2024-05-07: true, 2024-08-07: true, 2024-11-07: true}
      published: {2024-06-19: missing, 2024-11-08: 1000}

  - name: A disruption of the whole market is not an index day
    derivation: >
      Model-derived from the reading. With 31 January disrupted, the month's last index day is the 30th, which selects
      A and B again at half each. With 5 February disrupted too, the five days are 1, 2, 6, 7 and 8 February.
    tables:
      disruptions: |
        date,asset
        2024-01-31,
        2024-02-05,
    expect:
      calculation_day: {2024-01-30: true}
      rebalance_day: {2024-02-07: false, 2024-02-08: true}
      published: {2024-01-31: missing, 2024-02-01: 1200, 2024-02-05: missing, 2024-02-09: 1300}

  - name: A disruption of a held stock leaves its close stale, and postpones nothing
    derivation: >
      Model-derived from the reading. A stays at 70 on 7 February, so from a base of 10 the level is 7 + 7 = 14, which
      buys 0.3 × 14 / 12 = 0.35 C.
    parameters: {base_level: 10}
    tables:
      disruptions: |
        date,asset
        2024-02-07,A
    expect:
      shares[C]: {2024-02-07: 0.35}
      published: {2024-02-07: 14}
    notices: [A has no good close]

  - name: A stock that joins at a stale close is reported
    derivation: >
      Model-derived, from a base of 10. C stays at 30 on 7 February, so the pro forma index is 4.2 + 9 = 13.2 against a
      level of 15, and its 0.3 pro forma shares become 0.3 × 15 / 13.2. Its close of the 6th moves nothing.
    parameters: {base_level: 10}
    tables:
      disruptions: |
        date,asset
        2024-02-06,C
        2024-02-07,C
    expect:
      stale[C]: {2024-02-06: false, 2024-02-07: true}
      shares[C]: {2024-02-07: 0.3409090909}
    notices: [C has no good close]

  - name: Pro forma shares follow corporate actions, also on the rebalance day
    derivation: >
      Model-derived from Appendix II. C splits two for one on 2 February, making 60 pro forma shares, and pays 3 on a
      close of 15 on the 7th, making 60 × 15 / 12 = 75. These are worth 900, and with 300 of B the pro forma index
      equals the level, 1,200.
    tables:
      prices:
        rows: |
          date,A,B,C
          2024-01-29,50,100,20
          2024-01-31,70,100,30
          2024-02-02,70,100,15
          2024-02-07,70,100,12
        held_until: 2024-02-08
      splits: |
        date,asset,ratio
        2024-02-02,C,2
      dividends: |
        date,asset,amount
        2024-02-07,C,3
    expect:
      pro_forma_shares[C]: {2024-02-01: 30, 2024-02-02: 60, 2024-02-07: 75}
      shares[C]: {2024-02-07: 75}

  - name: A stock removed before it joins leaves the pro forma shares
    derivation: >
      Model-derived from the reading. From a base of 10, the pro forma shares are worth 12 on 2 February, all of which
      goes to B at 100. The held shares do not change. On the 7th the level of 15 buys 15 / 140 of B.
    parameters: {base_level: 10}
    tables:
      removals: |
        date,asset
        2024-02-02,C
    expect:
      pro_forma_shares[B]: {2024-02-01: 0.03, 2024-02-02: 0.12}
      pro_forma_shares[C]: {2024-02-02: 0}
      shares[B]: {2024-02-02: 0.05, 2024-02-07: 0.1071428571}
    notices: [C is removed]

  - name: A stock removed on the rebalance day is not bought
    derivation: Model-derived. B leaves after the close of 7 February, so all 1,500 goes to C at 26.
    tables:
      removals: |
        date,asset
        2024-02-07,B
    expect:
      shares[B]: {2024-02-07: 0}
      shares[C]: {2024-02-07: 57.6923076923}
      published: {2024-02-07: 1500, 2024-02-08: 1730.77}

  - name: Leaving the reference index is not a removal
    derivation: >
      Model-derived from Changes in the Eligible Universe. B's membership ends on 29 January, but its 5 shares stay
      until the rebalance. The selection of the 31st passes over it, for C and A as 1 / 10 to 1 / 50.
    tables:
      members: |
        asset,start,end
        A,2024-01-02,
        B,2024-01-02,2024-01-29
        C,2024-01-02,
    expect:
      shares[B]: {2024-02-06: 5, 2024-02-07: 0}
      weight[A]: {2024-01-31: 0.1666666667}
