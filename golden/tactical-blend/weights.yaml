# §8.5 to §9.3.
index: tactical-blend
parameters: {base_date: 2024-01-03}
tables:
  prices:
    rows: |
      date,JPUSEQLV,JPUSCORE,UUP
      2023-09-01,100,99,20
      2023-12-27,100,100,20
      2024-01-02,125,100,20
      2024-01-03,130,100,20
      2024-01-05,140,100,20
    held_until: 2024-01-12
  rates: |
    date,fed_funds
    2024-01-02,0

scenarios:
  - name: Weights follow budget over volatility, scaled to a volatility of 5%
    derivation: >
      Model-derived. Budgets of 1, 0.6 and 0.4 over volatilities of 20%, 5% and 10% give 5, 12 and 4, out of 21. Each
      volatility times its weight is then its budget over 21. With correlations of 0.5, -0.25 and 0.25, §8.6 gives
      sqrt(1 + 0.36 + 0.16 + 0.6 - 0.2 + 0.12) / 21, and §8.7 multiplies by 5% over that.
    override: |
      budget[t, i in constituent] = (| 1 if i = "JPUSEQLV" | 0.6 if i = "JPUSCORE" | 0.4 otherwise)
      previous_volatility[t, i in constituent] = (| 20% if i = "JPUSEQLV" | 5% if i = "JPUSCORE" | 10% otherwise)
      previous_correlation[t, i in constituent, j in constituent] =
          | 1       if i = j
          | 0.5     if i != j and i != "UUP" and j != "UUP"
          | -0.25   if i != j and i != "JPUSCORE" and j != "JPUSCORE"
          | 0.25    otherwise
    expect:
      preliminary_weight[JPUSEQLV]: {2024-01-03: 0.2380952381}
      preliminary_volatility: {2024-01-03: 0.0680136041}
      weight[JPUSEQLV]: {2024-01-03: 0.1750350105}
      weight[JPUSCORE]: {2024-01-03: 0.4200840252}
      weight[UUP]: {2024-01-03: 0.1400280084}

  - name: The total weight stops at 150%
    derivation: >
      Model-derived from §8.7. Volatilities of 4% and 1% give 20% and 80%, and a portfolio volatility of at most 1.6%.
      That is under 5% / 150%, so the weights are multiplied by 1.5.
    override: |
      previous_volatility[t, i in constituent] = (| 4% if i = "JPUSEQLV" | 1% if i = "JPUSCORE" | 10% otherwise)
    expect:
      weight[JPUSEQLV]: {2024-01-03: 0.3}
      weight[JPUSCORE]: {2024-01-03: 1.2}
      weight[UUP]: {2024-01-03: 0}

  - name: Units are set from the day before, only when its volatility is outside 4.5% to 5.5%
    derivation: >
      Model-derived from §9.1 and §9.3, with half the weight in the equity and no costs. The base date has 0.5 × 100 /
      125 = 0.4 units. Volatilities of exactly 4.5% and 5.5% trigger nothing, and the level is 104 on 01-05. That day's
      5.51% sets 0.5 × 104 / 140 units on 01-08. The 4.49% of 01-09 triggers 01-10.
    parameters: {deduction: 0}
    override: |
      weight[t, i in constituent] = (| 50% if i = "JPUSEQLV" | 0% otherwise)
      portfolio_volatility[t] =
          | 4.5%    if t = 2024-01-03
          | 5.5%    if t = 2024-01-04
          | 5.51%   if t = 2024-01-05
          | 4.49%   if t = 2024-01-09
          | 5%      otherwise
    expect:
      rebalancing_day:
        {2024-01-03: true, 2024-01-04: false, 2024-01-05: false, 2024-01-08: true, 2024-01-09: false,
         2024-01-10: true, 2024-01-11: false}
      preliminary_units[JPUSEQLV]: {2024-01-03: 0.4, 2024-01-05: 0.3846153846, 2024-01-08: 0.3714285714}
      daily_units[JPUSEQLV]: {2024-01-03: 0.4, 2024-01-05: 0.4, 2024-01-08: 0.3714285714}
      daily_weight[JPUSEQLV]: {2024-01-03: 0.52, 2024-01-05: 0.5384615385}

  - name: A Selection Rebalancing Day rebalances inside the band
    derivation: >
      Model-derived from §9.3(a). The bond is flat, so 01-04 selects the currency. The budget moves from 01-05, and the
      units with it, to 20% × 100 / 100.
    parameters: {deduction: 0}
    override: |
      weight[t, i in constituent] = budget[t, i]
      portfolio_volatility[t] = 5%
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
        held_until: 2024-01-08
    expect:
      daily_units[UUP]: {2024-01-03: 0, 2024-01-04: 0, 2024-01-05: 0.2, 2024-01-08: 0.4}
