index: global-trends
parameters: {base_date: 2024-01-31}
# The components in `given` are the ones that are ready. Every pair has one correlation.
override: |
  param correlation = 0%
  param given_state = 2
  input volatility[t, asset in component] in percent from given, optional
  input given_trend[t, asset in component] from given.trend, optional
  state[t] on review_date = given_state
  ready[t, i in component] on review_date = volatility[t, i] is not missing
  trend[t, i in component] on review_date = given_trend[t, i]
  covariance[t, i in component, j in component] on review_date =
      volatility[t, i] * volatility[t, j] * (| 1 if i = j | correlation otherwise)
tolerance: 1e-6
tables:
  prices: |
    date,SPY
    2024-01-31,100

scenarios:
  - name: With one correlation, equal risk is inverse volatility
    derivation: >
      Model-derived from §3.2.4. Volatilities of 10%, 20% and 40% give 4/7, 2/7 and 1/7. Each weight times its
      volatility is 0.4 / 7, so at a correlation of 50% the portfolio's volatility is 0.4 / 7 × √(3 + 6 × 0.5). HYG is
      not ready, and has no weight.
    parameters: {correlation: 50%}
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,SPY,10,0
        2024-01-31,EFA,20,0
        2024-01-31,QQQ,40,0
    expect:
      erc_weight[SPY]: {2024-01-31: 0.57142857}
      erc_weight[EFA]: {2024-01-31: 0.28571429}
      erc_weight[QQQ]: {2024-01-31: 0.14285714}
      erc_weight[HYG]: {2024-01-31: 0}
      erc_volatility: {2024-01-31: 0.13997084}

  - name: When a cap binds, the other components do not have equal risk
    derivation: >
      Model-derived from §3.2.4. TIP stops at its cap of 5%. With SPY at x and QQQ at y = 0.95 - x, the contributions
      are in the ratio a = x², b = 4y², c = 0.05². The objective is least where (2a - b - c) x = 4 (2b - a - c) y, which
      a root finder puts at x = 0.65332689. Equal risk between the two would be x = 0.6333.
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,SPY,10,0
        2024-01-31,QQQ,20,0
        2024-01-31,TIP,10,0
    expect:
      erc_weight[SPY]: {2024-01-31: 0.65332689}
      erc_weight[QQQ]: {2024-01-31: 0.29667311}
      erc_weight[TIP]: {2024-01-31: 0.05}

  - name: A component capped at zero stays in the double sum
    derivation: >
      Model-derived from §3.2.4. SHY's contribution is 0, so with a = x² and b = 4y² the objective is a² + b² + (a -
      b)². It is least where r = x / y solves r³ + 2r² - 2r - 16 = 0, at r = 2.20337252. Without SHY, r would be 2.
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,SPY,10,0
        2024-01-31,QQQ,20,0
        2024-01-31,SHY,1,0
    expect:
      erc_weight[SPY]: {2024-01-31: 0.687829}
      erc_weight[QQQ]: {2024-01-31: 0.312171}
      erc_weight[SHY]: {2024-01-31: 0}

  - name: The trend tilts two components until the tracking error is half the volatility
    derivation: >
      Model-derived from §3.2. Equal risk is 50% each. At a correlation of -60% its volatility is σ √0.2, and moving d
      from one to the other has a tracking error of d σ √3.2, so d = 0.125.
    parameters: {correlation: -60%}
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,SPY,20,0.3
        2024-01-31,QQQ,20,0.1
    expect:
      target_weight[SPY]: {2024-01-31: 0.625}
      target_weight[QQQ]: {2024-01-31: 0.375}
      target_weight[HYG]: {2024-01-31: 0}

  - name: Three components are tilted in proportion to their trends less the mean
    derivation: >
      Model-derived from §3.2. Equal risk is 1/3 each, with a volatility of σ / √3. The best tilt that sums to zero lies
      along (1, 0, -1) / √2, and has a length of 0.5 / √3. Trends that are all negative still leave the weights fully
      invested.
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,SPY,20,-0.1
        2024-01-31,EFA,20,-0.2
        2024-01-31,QQQ,20,-0.3
    expect:
      target_weight[SPY]: {2024-01-31: 0.53745748}
      target_weight[EFA]: {2024-01-31: 0.33333333}
      target_weight[QQQ]: {2024-01-31: 0.12920919}

  - name: The trend stops at a cap
    derivation: >
      Model-derived from §3.2. SHY has the best trend, but a cap of 0%. From 1/3 each for the rest, TLT rises by a =
      1/15 to its cap of 40%. The others move by -a / 2 ± d, where 1.5 a² + 2 d² = 1 / 12 uses up the tracking error, so
      d = √(23 / 600).
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,SHY,20,2
        2024-01-31,TLT,20,1
        2024-01-31,SPY,20,0.2
        2024-01-31,QQQ,20,0.1
    expect:
      target_weight[SHY]: {2024-01-31: 0}
      target_weight[TLT]: {2024-01-31: 0.4}
      target_weight[SPY]: {2024-01-31: 0.495789}
      target_weight[QQQ]: {2024-01-31: 0.104211}

  - name: The trend stops at zero, and state 1 shuts out TLT
    derivation: >
      Model-derived from §3.2. In state 1, TLT's cap is 0% whatever its trend. SPY and QQQ have 50% each, and at a
      correlation of 80% the limit would allow a move of 0.5 × √(0.9 / 0.4) = 0.75. QQQ has only 0.5 to give.
    parameters: {correlation: 80%, given_state: 1}
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,TLT,20,1
        2024-01-31,SPY,20,0.2
        2024-01-31,QQQ,20,0.1
    expect:
      target_weight[TLT]: {2024-01-31: 0}
      target_weight[SPY]: {2024-01-31: 1}
      target_weight[QQQ]: {2024-01-31: 0}

  - name: A falling component is not sold short
    derivation: >
      Model-derived from §3.2. From 1/3 each, at a correlation of 80%, the squared limit on the moves is 0.25 × (2.6 /
      3) / 0.2 = 13 / 12. All in SPY needs only 4/9 + 1/9 + 1/9, so the bounds alone decide. Selling QQQ short to buy
      EFA would gain more.
    parameters: {correlation: 80%}
    tables:
      given: |
        date,asset,volatility,trend
        2024-01-31,SPY,20,0.3
        2024-01-31,EFA,20,0.2
        2024-01-31,QQQ,20,-0.5
    expect:
      target_weight[SPY]: {2024-01-31: 1}
      target_weight[EFA]: {2024-01-31: 0}
      target_weight[QQQ]: {2024-01-31: 0}
