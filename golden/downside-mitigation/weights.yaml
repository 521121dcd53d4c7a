index: downside-mitigation
parameters: {base_date: 2024-01-31}
override: |
  input deviation[asset in stock] in percent from deviations
  downside_deviation[t, i in stock] on calculation_day = deviation[i]
tables:
  prices: |
    date,A,B,C,D,E
    2024-01-31,10,10,10,10,10
    2024-02-01,10,10,10,10,10
  deviations: |
    asset,deviation
    E,6
    D,12
    C,20
    B,30
    A,30

scenarios:
  - name: The lowest deviations are selected, and a tie goes to the first name
    derivation: >
      Model-derived. E, D and C are lowest, and A ties with B for the fourth place. The inverses of 6, 12, 20 and 30
      are as 50 to 25 to 15 to 10.
    parameters: {constituents: 4, weight_cap: 100%}
    expect:
      weight[E]: {2024-01-31: 0.5}
      weight[D]: {2024-01-31: 0.25}
      weight[C]: {2024-01-31: 0.15}
      weight[A]: {2024-01-31: 0.1}
      weight[B]: {2024-01-31: 0}

  - name: The excess over the cap is spread pro rata
    derivation: Model-derived. E is cut from 50% to 40%, and the others' 50% grows to 60%.
    parameters: {constituents: 4, weight_cap: 40%}
    expect:
      weight[E]: {2024-01-31: 0.4}
      weight[D]: {2024-01-31: 0.3}
      weight[A]: {2024-01-31: 0.12}

  - name: The cap is applied again when the excess lifts another stock over it
    derivation: >
      Model-derived. Cutting E to 30% takes D, C and A to 35%, 21% and 14%. Cutting D leaves 40% for C and A, as 3 to 2.
    parameters: {constituents: 4, weight_cap: 30%}
    expect:
      weight[E]: {2024-01-31: 0.3}
      weight[D]: {2024-01-31: 0.3}
      weight[C]: {2024-01-31: 0.24}
      weight[A]: {2024-01-31: 0.16}
      weight[B]: {2024-01-31: 0}

  - name: Just enough stocks for the cap get equal weights
    derivation: Model-derived. Three weights of at most a third, here typed to 13 places, must be a third each.
    parameters: {constituents: 3, weight_cap: 0.3333333333333}
    expect:
      weight[E]: {2024-01-31: 0.3333333333}
      weight[C]: {2024-01-31: 0.3333333333}
      weight[A]: {2024-01-31: 0}

  - name: Too few stocks for the cap are an error
    derivation: Model-derived. Four stocks at 24% make up only 96%.
    parameters: {constituents: 4, weight_cap: 24%}
    error: {code: rule-failed, contains: [2024-01-31, Only 4 stocks, cap of 24%]}
