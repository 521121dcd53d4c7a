index: global-trends
parameters: {base_date: 2024-01-04}

scenarios:
  - name: Every component pays its replication cost, and the ETFs pay LIBOR too
    derivation: >
      Model-derived from §2.8 and Appendix 1. Prices are flat over a weekend. An ETF loses (3.35% + 0.25%) × 3 / 360 =
      0.03%, at Friday's rate. IND1CARC is an excess return index, so it loses only 0.35% × 3 / 360, and its dividend is
      ignored.
    tables:
      prices: |
        date,IND1CARC,EFA,HYG,LQD,QQQ,SPY,SHV,SHY,TIP,AGG,IEF,TLT
        2024-01-05,100,100,100,100,100,100,100,100,100,100,100,100
        2024-01-08,100,100,100,100,100,100,100,100,100,100,100,100
      dividends: |
        date,asset,amount
        2024-01-08,IND1CARC,5
      rates: |
        date,libor_3m
        2024-01-05,3.35
        2024-01-08,9
    expect:
      component_level[IND1CARC]: {2024-01-08: 999.9708333333}
      component_level[EFA]: {2024-01-08: 999.7}
      component_level[HYG]: {2024-01-08: 999.7}
      component_level[LQD]: {2024-01-08: 999.7}
      component_level[QQQ]: {2024-01-08: 999.7}
      component_level[SPY]: {2024-01-08: 999.7}
      component_level[SHV]: {2024-01-08: 999.7}
      component_level[SHY]: {2024-01-08: 999.7}
      component_level[TIP]: {2024-01-08: 999.7}
      component_level[AGG]: {2024-01-08: 999.7}
      component_level[IEF]: {2024-01-08: 999.7}
      component_level[TLT]: {2024-01-08: 999.7}

  - name: Dividends and splits leave the level whole
    derivation: >
      Model-derived from §2.8 and §6. LIBOR of 3.35% is carried forward, so a day costs 0.01%. Thursday: (98 + 2) / 100.
      Friday, a split of 2 and a dividend of 1 a new share: (48 + 1) / (98 / 2). Saturday's dividend of 3 is paid on
      Monday: (45 + 3) / 48, less three days' cost. Tuesday, a reverse split and a gain of 10%: 198 / (45 × 4). So the
      factors are 0.9999, 0.9999, 0.9997 and 1.0999.
    tables:
      prices: |
        date,SPY
        2024-01-03,100
        2024-01-04,98
        2024-01-05,48
        2024-01-08,45
        2024-01-09,198
      dividends: |
        date,asset,amount
        2024-01-04,SPY,2
        2024-01-05,SPY,1
        2024-01-06,SPY,3
      splits: |
        date,asset,ratio
        2024-01-05,SPY,2
        2024-01-09,SPY,0.25
      rates: |
        date,libor_3m
        2024-01-03,3.35
    expect:
      component_level[SPY]:
        {2024-01-03: 1000, 2024-01-04: 999.9, 2024-01-05: 999.80001, 2024-01-08: 999.500069997,
         2024-01-09: 1099.3501269897}

  - name: A component's level starts when it has both a close and a rate
    derivation: >
      Model-derived from §2.8 and our reading of the BCL Base Date. SPY waits for the first rate, and HYG for its first
      close. A day costs (3.35% + 0.25%) / 360 = 0.01%.
    tables:
      prices: |
        date,SPY,HYG
        2024-01-02,100,
        2024-01-03,110,
        2024-01-04,110,50
        2024-01-05,110,51
      rates: |
        date,libor_3m
        2024-01-03,3.35
    expect:
      component_level[SPY]: {2024-01-02: missing, 2024-01-03: 1000, 2024-01-04: 999.9}
      component_level[HYG]: {2024-01-03: missing, 2024-01-04: 1000, 2024-01-05: 1019.9}

  - name: LIBOR's successor applies from the day of the amendment
    index: examples/global-trends-after-libor
    derivation: >
      Model-derived from §2.5 and §2.8. The step to 2023-07-03 still uses the LIBOR of 06-30: (3.35% + 0.25%) × 3 / 360
      = 0.03%. The step to 07-05 uses 4.88839% + 0.26161% = 5.15%: 5.4% × 2 / 360 = 0.03%. That rate is carried forward,
      so the next day costs 0.015%.
    parameters: {base_date: 2023-06-30}
    tables: &after_libor
      prices:
        rows: |
          date,SPY
          2023-06-30,100
        held_until: 2023-07-06
      rates: |
        date,libor_3m,term_sofr
        2023-06-30,3.35,1
        2023-07-03,,4.88839
    expect:
      funding_rate: {2023-06-30: 0.0335, 2023-07-03: 0.0515}
      component_level[SPY]: {2023-07-03: 999.7, 2023-07-05: 999.40009, 2023-07-06: 999.2501799865}

  - name: Without the amendment the last LIBOR stands
    derivation: >
      Model-derived from §2.5, on the same data. Every calendar day costs 0.01%, so 999.7 × 0.9998 = 999.50006.
    parameters: {base_date: 2023-06-30}
    tables: *after_libor
    expect:
      funding_rate: {2023-07-05: 0.0335}
      component_level[SPY]: {2023-07-05: 999.50006}
