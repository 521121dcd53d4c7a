index: global-trends
parameters: {base_date: 2024-01-04}
tables:
  prices: |
    date,SPY
    2022-12-01,100

scenarios:
  - name: The level takes the previous day's exposure and cost, and the fee is scaled by the exposure
    derivation: >
      Model-derived from §2.6. 1000 × (1 + 1.5 × (2% - 0.5% / 360)) = 1029.979. Over the weekend, 1029.98 × (1 + 0.5 ×
      (-5% - 0.5% × 3 / 360)) - 0.4 = 1003.809. A fee outside the bracket would give 1029.99 on the first day.
    override: &operands |
      input basket_level[t] from given
      input exposure[t] from given
      input aggregate_transaction_cost[t] from given.cost
    tables:
      given: |
        date,basket_level,exposure,cost
        2024-01-04,1000,1.5,0
        2024-01-05,1020,0.5,0.4
        2024-01-08,969,1,7
    to: 2024-01-08
    expect:
      level: {2024-01-04: 1000, 2024-01-05: 1029.98, 2024-01-08: 1003.81}

  - name: The fee is half a percent over 360 days
    derivation: >
      Model-derived from §1.3 and §2.6. An exposure of 720 magnifies one day's fee to 720 × 0.5% / 360 = 1%.
    override: |
      basket_level[t] = 1000
      exposure[start] = 720
      exposure[t] = 720
      aggregate_transaction_cost[t] = 0
    to: 2024-01-05
    expect:
      level: {2024-01-05: 990}

  - name: The rounded level is the one carried forward, and half a cent rounds up
    derivation: >
      Model-derived from §3.3, with no fee. Two gains of 0.004 are each rounded away, where an unrounded level would
      reach 1000.008. Then a cost of 0.015 leaves 999.985, which is 999.99 away from zero and would be 999.98 to even.
    parameters: {maintenance_fee: 0%}
    override: *operands
    tables:
      given: |
        date,basket_level,exposure,cost
        2024-01-04,1000,1,0
        2024-01-05,1000.004,1,0
        2024-01-08,1000.008,1,0.015
        2024-01-09,1000.008,1,0
    to: 2024-01-09
    expect:
      level: {2024-01-05: 1000, 2024-01-08: 1000, 2024-01-09: 999.99}

  - name: The basket, the transaction cost and the units follow a switch from SPY to TLT
    derivation: >
      Model-derived from §2.7 and §2.15. Friday: the basket gains 60% × 10% - 40% × 5% = 4%, on Thursday's weights. The
      holdings have drifted to 660 of SPY and 380 of EFA, and become 1040 × 1.25 × 50% = 650 each of EFA and TLT, which
      costs 0.02% × 660 + 0.025% × 270 + 0.03% × 650 = 0.3945. Monday: the basket gains 50% × 20%. EFA has drifted to
      780 and TLT is at 650, and both become 1170 × 1.2 × 50% = 702, which costs 0.025% × 78 + 0.03% × 52 = 0.0351. 650
      buys 13 TLT at 50. The other components have no level and no weight.
    override: |
      input component_level[t, asset in component] from given.level
      input weight[t, asset in component] from given, default 0
      input level[t] from index
      input exposure[t] from index
    tables:
      prices: |
        date,TLT
        2024-01-05,50
      given: |
        date,asset,level,weight
        2024-01-04,SPY,1000,0.6
        2024-01-04,EFA,1000,0.4
        2024-01-04,TLT,1000,0
        2024-01-05,SPY,1100,0
        2024-01-05,EFA,950,0.5
        2024-01-05,TLT,800,0.5
        2024-01-08,EFA,1140,0.5
        2024-01-08,TLT,800,0.5
      index: |
        date,level,exposure
        2024-01-04,1000,1
        2024-01-05,1040,1.25
        2024-01-08,1170,1.2
    to: 2024-01-08
    expect:
      basket_level: {2024-01-04: 1000, 2024-01-05: 1040, 2024-01-08: 1144}
      aggregate_transaction_cost: {2024-01-04: 0, 2024-01-05: 0.3945, 2024-01-08: 0.0351}
      units[TLT]: {2024-01-05: 13}
      units[SPY]: {2024-01-05: 0}

  - name: Every component has its own transaction cost
    derivation: >
      Model-derived from §2.15 and Appendix 1. The exposure rises by 12% of 1000, so 10 of each component is bought.
      Nine cost 0.03%, EFA 0.025%, and QQQ and SPY 0.02%, which is 10 × 0.335% in all.
    override: |
      component_level[t, i in component] = 1000
      weight[start, i in component] = 1 / 12
      weight[t, i in component] = 1 / 12
      level[t] = 1000
      exposure[t] = 112%
    to: 2024-01-05
    expect:
      aggregate_transaction_cost: {2024-01-05: 0.0335}
