index: jump
parameters: {base_date: 2024-02-01, weight_cap: 100%, dm.lookback: 2}
tables:
  # One stock, so that the underlying index is ten times its price. The first two losses make it eligible.
  prices:
    rows: |
      date,A
      2024-01-30,110
      2024-01-31,105
      2024-02-01,100
      2024-02-02,102
    held_until: 2024-02-23
  rates: |
    date,fed_funds
    2024-02-01,3.65
    2024-02-02,7.3
    2024-02-05,
    2024-02-06,10

scenarios:
  - name: The excess return pays the previous day's rate for each calendar day
    derivation: >
      Model-derived from Index Calculations. Friday gives 1,000 × (1.02 - 3.65% / 365). Monday takes off three days at
      7.3%, or 0.06%. Monday has no rate, so Tuesday takes off one more day at 7.3%.
    expect:
      excess_return_level: {2024-02-01: 1000, 2024-02-02: 1019.9, 2024-02-05: 1019.28806, 2024-02-06: 1019.084202388}

  - name: A day on which the market is disrupted is skipped, and still financed
    derivation: Model-derived from the reading. From Thursday to Monday, 1,000 × (1.02 - 3.65% × 4 / 365).
    tables:
      disruptions: |
        date,asset
        2024-02-02,
    expect:
      excess_return_level: {2024-02-05: 1019.6}
      published: {2024-02-02: missing, 2024-02-05: 1000}

  - name: The volatility is the greater of the short and the long average
    derivation: >
      Model-derived. On day 1 each variance is λ × 0.154² + (1 - λ) × 252 × ln² 1.02, with λ of 0.94 and 0.97. Each flat
      day multiplies it by λ, so by day 6 the long one is the greater.
    expect:
      realized_volatility[short]: {2024-02-02: 0.1679948154, 2024-02-09: 0.1439181318}
      realized_volatility[long]: {2024-02-02: 0.1611493996}
      volatility: {2024-02-01: 0.154, 2024-02-02: 0.1679948154, 2024-02-09: 0.1493337694}

  - name: The exposure starts at its target, and from day 2 moves by at most 50 points
    derivation: >
      Model-derived from Target Exposure. 15% over the given volatilities is 100%, 300%, 50%, 50%, 375% (cut to 300%)
      and 240%. Days 0 and 1 take their targets. Then come two steps down, one up, and a small one to 240%.
    override: |
      input given[t] in percent from operands
      volatility[t] = given[t]
    tables:
      operands: |
        date,given
        2024-02-01,15
        2024-02-02,5
        2024-02-05,30
        2024-02-06,30
        2024-02-07,4
        2024-02-08,6.25
    expect:
      target_exposure: {2024-02-05: 0.5, 2024-02-07: 3}
      exposure: {2024-02-01: 1, 2024-02-02: 3, 2024-02-05: 2.5, 2024-02-06: 2, 2024-02-07: 2.5, 2024-02-08: 2.4}

  - name: The controlled index earns the excess return at the previous day's exposure
    derivation: >
      Model-derived. Day 1 earns 1.99% at E(0) = 15% / 10%, for 1,029.85. Day 2 loses 0.06% at E(1) = 15% / 30%, for
      1,029.85 × 0.9997.
    override: |
      volatility[t] =
          | 10%   if t = start
          | 30%   otherwise
    expect:
      controlled_level: {2024-02-01: 1000, 2024-02-02: 1029.85, 2024-02-05: 1029.541045}

  - name: The adjustment factor is 1 through day 10, and then between 50% and 200%
    derivation: >
      Model-derived from Target Exposure. The controlled index gains 2% on day 1 and 3% on day 2. Day 10 sees both:
      √(25.2 × (ln² 1.02 + ln² 1.03)). Day 11 sees only the second, √25.2 × ln 1.03, and 15% over that is 1.0109. Day 12
      sees no move, which the reading gives 200%. Day 13 sees a move of 0.04%, which is capped, and day 14 one of 14%,
      which is floored. The target exposure is the factor times 15% / 20%.
    override: |
      input given[t] from operands, carried forward
      controlled_level[start] = 1000
      controlled_level[t] = given[t]
      volatility[t] = 20%
    tables:
      operands: |
        date,given
        2024-02-02,1020
        2024-02-05,1050.6
        2024-02-21,1051
        2024-02-22,1200
    expect:
      controlled_volatility: {2024-02-15: 0.1786052752, 2024-02-16: 0.1483840096, 2024-02-20: 0}
      adjustment_factor: {2024-02-15: 1, 2024-02-16: 1.0108905966, 2024-02-20: 2, 2024-02-21: 2, 2024-02-22: 0.5}
      target_exposure: {2024-02-21: 1.5, 2024-02-22: 0.375}

  - name: A volatility of zero on day 11 already gives 200%
    derivation: Model-derived from the reading. With no exposure the controlled index never moves.
    override: |
      target_exposure[t] = 0
    expect:
      adjustment_factor: {2024-02-15: 1, 2024-02-16: 2}
