index: global-trends
parameters: {base_date: 2024-01-02}
tables:
  prices: |
    date,SPY
    2022-12-01,100

scenarios:
  - name: One jump passes through the basket's volatility two days late, on the weights of the day
    derivation: >
      Model-derived from §2.9, §2.10 and §3.3. SPY gains 20% on Thursday 03-14, and weighs 50%. The jump is in the
      three-day returns that end on 03-14, 03-15 and 03-18, which span 3, 3 and 5 days. So HV is ln(1.1) × √(Σ 365 /
      span / 49), over those among the 50 days through t-2. They enter on 03-18, 03-19 and 03-20, and leave on 05-29,
      05-30 and 05-31. On 04-10 alone SPY weighs 25%, and that day has ln(1.05) in place of ln(1.1).
    override: |
      component_level[t, i in component] = (| 1200 if i = "SPY" and t >= 2024-03-14 | 1000 otherwise)
      weight[start, i in component] = 0
      weight[t, i in component] = (| spy if i = "SPY" | 1 - spy if i = "TLT" | 0 otherwise)
          where spy = (| 25% if t = 2024-04-10 | 50% otherwise)
    to: 2024-05-31
    expect:
      lagged_volatility:
        {2024-03-15: 0, 2024-03-18: 0.1502, 2024-03-19: 0.2124, 2024-03-20: 0.2422, 2024-04-10: 0.124,
         2024-05-28: 0.2422, 2024-05-29: 0.19, 2024-05-30: 0.1163, 2024-05-31: 0}

  - name: One jump passes through the index's own volatility, in 38 terms over 37
    derivation: >
      Model-derived from §2.12 and §3.3. The level gains 10% on 03-14. IHV is ln(1.1) × √(Σ 365 / span / 37), over those
      of the spans 3, 3 and 5 that end in the last 38 days. They leave on 05-08, 05-09 and 05-10.
    override: |
      level[t] = (| 1100 if t >= 2024-03-14 | 1000 otherwise)
    to: 2024-05-10
    expect:
      index_volatility:
        {2024-03-13: 0, 2024-03-14: 0.1728, 2024-05-07: 0.2787, 2024-05-08: 0.2186, 2024-05-09: 0.1339, 2024-05-10: 0}

  - name: The adjustment factor is 1 for 42 days, and then lies between 50% and √2
    derivation: >
      Model-derived from §2.13, which reduces to √(2 - (IHV / 5%)²). 2024-03-04 is day 42. An IHV of 1% gives √1.96, 0%
      gives √2 and 5% gives 1. 7% gives √0.04, and 10% the root of a negative number, taken as 0; both are raised to
      50%.
    override: |
      input index_volatility[t] in percent from given, carried forward
    tables:
      given: |
        date,index_volatility
        2024-01-02,1
        2024-03-06,0
        2024-03-07,5
        2024-03-08,7
        2024-03-11,10
    to: 2024-03-11
    expect:
      adjustment_factor:
        {2024-03-04: 1, 2024-03-05: 1.4, 2024-03-06: 1.4142135624, 2024-03-07: 1, 2024-03-08: 0.5, 2024-03-11: 0.5}

  - name: The exposure moves at most ten points a day toward its target, and is rounded
    derivation: >
      Model-derived from §2.14 and §3.3. The target is 5% / HV × the factor of two days before, at most 175%. 5% / 10% =
      50% takes the exposure down to 90%. 5% / 6% = 83.33% is within reach. 5% / 5% × 0.8 = 80% uses the factor of
      01-03. 5% / 1% is capped, and a volatility of zero gives the cap too; each adds ten points.
    override: |
      input lagged_volatility[t] in percent from given
      input adjustment_factor[t] from given
    tables:
      given: |
        date,lagged_volatility,adjustment_factor
        2023-12-29,5,1
        2024-01-02,20,1
        2024-01-03,10,0.8
        2024-01-04,6,1
        2024-01-05,5,1
        2024-01-08,1,1
        2024-01-09,0,1
    to: 2024-01-09
    expect:
      target_exposure: {2024-01-03: 0.5, 2024-01-04: 0.8333333333, 2024-01-08: 1.75, 2024-01-09: 1.75}
      exposure: {2024-01-02: 1, 2024-01-03: 0.9, 2024-01-04: 0.8333, 2024-01-05: 0.8, 2024-01-08: 0.9, 2024-01-09: 1}

  - name: Another target volatility moves both the factor and the target exposure
    derivation: >
      Model-derived from §2.13 and §2.14. With a target of 10%, an IHV of 2% gives √(2 - 0.04) = 1.4, and an HV of 20%
      gives 70%.
    parameters: {target_volatility: 10%}
    override: |
      index_volatility[t] = 2%
      lagged_volatility[t] = 20%
    to: 2024-03-07
    expect:
      target_exposure: {2024-03-06: 0.5, 2024-03-07: 0.7}
