index: jpm-gtr

scenarios:
  - name: The index starts at 100 on 14 May 2013, all in JPM
    derivation: >
      Model-derived from §1.3, §2.2 and §2.3. 100 buys 2.5 shares at 40, worth 110 at 44. Other assets play no part,
      and the run ends with JPM's closes.
    tables:
      prices: |
        date,JPM,XYZ
        2013-05-13,30,7
        2013-05-14,40,7
        2013-05-15,44,9
        2013-05-16,,9
      securities: |
        asset,sector
        JPM,Financials
    expect:
      published: {2013-05-13: missing, 2013-05-14: 100, 2013-05-15: 110, 2013-05-16: missing}
      shares[JPM]: {2013-05-14: 2.5, 2013-05-15: 2.5}
      weight[JPM]: {2013-05-14: 1}

  - name: Levels are published to two decimals, half away from zero, and carried unrounded
    derivation: >
      Model-derived from §4.2. With 2 shares, 50.0025 gives 100.005, published as 100.01; 50.002 gives 100.004,
      published as 100; and 500 gives 1,000 whatever was published before.
    parameters: {base_date: 2024-01-02}
    tables:
      prices: |
        date,JPM
        2024-01-02,50
        2024-01-03,50.0025
        2024-01-04,50.002
        2024-01-05,500
    expect:
      published: {2024-01-03: 100.01, 2024-01-04: 100, 2024-01-05: 1000}

  - name: Prices are rounded to six decimals
    derivation: Model-derived from §4.2. 1.0000004 is 1, so 1,000 buys 1,000 shares; 1.0000015 is 1.000002.
    parameters: {base_date: 2024-01-02, initial_level: 1000}
    tables:
      prices: |
        date,JPM
        2024-01-02,1.0000004
        2024-01-03,1.0000015
    expect:
      level: {2024-01-02: 1000, 2024-01-03: 1000.002}

  - name: A missing or disrupted close is the last good one
    derivation: >
      Model-derived from §1.4. The 2 shares stay at 51 through a gap, a disruption of JPM and one of the market, and
      then move to 55.
    parameters: {base_date: 2024-01-02}
    tables:
      prices: |
        date,JPM
        2024-01-02,50
        2024-01-03,51
        2024-01-05,60
        2024-01-08,61
        2024-01-09,55
      disruptions: |
        date,asset
        2024-01-05,JPM
        2024-01-08,
    expect:
      published: {2024-01-04: 102, 2024-01-05: 102, 2024-01-08: 102, 2024-01-09: 110}
    notices: [2024-01-04 JPM has no good close, In all 3 times on 3 days]

  - name: A day on which the exchange is shut has no level, and its price is ignored
    derivation: >
      Model-derived from §6, Calculation Day. The exchange did not open on 2025-01-09, so the gap on the 10th is filled
      with the 51 of the 8th.
    parameters: {base_date: 2025-01-07}
    tables:
      prices: |
        date,JPM
        2025-01-07,50
        2025-01-08,51
        2025-01-09,70
        2025-01-13,52
    expect:
      published: {2025-01-09: missing, 2025-01-10: 102, 2025-01-13: 104}

  - name: A component listed in another currency is converted at the last fixing
    derivation: >
      Model-derived from §1.4 and §4.2. 2 JPM become 10 of 0700, at 80 Hong Kong dollars. A fixing of 0.1250004 is
      0.125, which gives 100 on both days that it stands. At 0.15 they give 120. A dividend of 16 Hong Kong dollars
      makes 10 × 80 / 64 = 12.5 shares, and 12.5 × 64 × 0.15 = 120.
    parameters: {base_date: 2024-01-02}
    tables:
      prices: |
        date,JPM,0700
        2024-01-02,50,80
        2024-01-03,50,80
        2024-01-04,,80
        2024-01-05,,80
        2024-01-08,,64
      securities: |
        asset,currency
        0700,HKD
      exchange_rates: |
        date,currency,rate
        2024-01-03,HKD,0.1250004
        2024-01-05,HKD,0.15
      mergers: |
        date,asset,acquirer,ratio,cash
        2024-01-03,JPM,0700,5,
      dividends: |
        date,asset,amount
        2024-01-08,0700,16
    expect:
      level: {2024-01-04: 100, 2024-01-05: 120, 2024-01-08: 120}
      weight[0700]: {2024-01-05: 1}

  - name: A component in another currency leaves at its value in dollars
    derivation: Model-derived from §1.4 and §4.4. 2 of 0700 at 80 × 0.125 pay 20, which raises JPM's 80 by a quarter.
    parameters: {base_date: 2024-01-02}
    tables:
      prices: |
        date,JPM,0700
        2024-01-02,50,
        2024-01-03,40,80
      securities: |
        asset,currency
        0700,HKD
      exchange_rates: |
        date,currency,rate
        2024-01-03,HKD,0.125
      spin_offs: |
        date,asset,new_asset,ratio
        2024-01-03,JPM,0700,1
      removals: |
        date,asset
        2024-01-03,0700
    expect:
      shares[JPM]: {2024-01-03: 2.5}

  - name: A component in another currency needs a fixing
    derivation: Model-derived from §1.4. Without a rate the close has no value in dollars.
    parameters: {base_date: 2024-01-02}
    tables:
      prices: |
        date,JPM,0700
        2024-01-02,50,
        2024-01-03,40,80
      securities: |
        asset,currency
        0700,HKD
      spin_offs: |
        date,asset,new_asset,ratio
        2024-01-03,JPM,0700,1
    error: {code: missing-value, contains: [2024-01-03, exchange_rate]}

  - name: The index cannot start on a holiday
    derivation: Model-derived from §6, Calculation Day. The exchange is shut on New Year's Day.
    parameters: {base_date: 2024-01-01}
    tables:
      prices: |
        date,JPM
        2023-12-29,50
        2024-01-02,50
    error: {code: start, contains: [not an index day, 2024-01-02]}
