# The variant that calculates its two indices. The bond is Core Bond itself, which holds 40% of MBB on flat prices.
# The equity is a stand-in that publishes the table `equity`. The blend holds one unit of each index, at no cost.
index: with-stand-in
parameters: {base_date: 2024-01-04, deduction: 0, bond.base_date: 2024-01-02}
override: |
  daily_units[start, i in constituent] = (| 0 if i = "UUP" | 1 otherwise)
  rebalancing_day[t] = false
tables:
  prices:
    rows: |
      date,UUP,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
      2023-06-01,20,100,100,100,100,100,100,100,100,100,100
      2024-01-05,21,100,100,100,100,100,100,101.01,100,100,100
    held_until: 2024-01-11
  rates: |
    date,fed_funds
    2024-01-02,0
  equity:
    rows: |
      date,level
      2024-01-02,100
      2024-01-05,102.004
      2024-01-08,
      2024-01-09,104
    held_until: 2024-01-11

scenarios:
  - name: The two indices are taken as published, and the ETF from its prices
    derivation: >
      Model-derived. The equity's 102.004 is published as 102.00. MBB's 1.01% makes the bond 100.404, published as
      100.40. So the level gains 2 + 0.4.
    expect:
      price[JPUSEQLV]: {2024-01-05: 102}
      price[JPUSCORE]: {2024-01-05: 100.4}
      price[UUP]: {2024-01-05: 21}
      level: {2024-01-05: 102.4}

  - name: A day on which either index publishes nothing is disrupted, once that index has started
    derivation: >
      Model-derived from §11.2(b)(i). The equity has no level on 01-08, and the bond none on 01-09, when MBB is
      disrupted. The next level is that of 01-10, 100 + 4 + 0.4. The days before both start are not disrupted.
    override: |
      daily_units[start, i in constituent] = (| 0 if i = "UUP" | 1 otherwise)
      rebalancing_day[t] = false
      is_disrupted[t, i in constituent] on exchange_day = constituent_disrupted(t, i)
    tables:
      disruptions: |
        date,asset
        2024-01-09,MBB
    expect:
      is_disrupted[JPUSEQLV]: {2024-01-08: true, 2024-01-09: false}
      is_disrupted[JPUSCORE]: {2024-01-08: false, 2024-01-09: true}
      disrupted_days: {2023-12-29: 0, 2024-01-05: 0, 2024-01-08: 1, 2024-01-09: 2}
      published: {2024-01-08: missing, 2024-01-09: missing, 2024-01-10: 104.4}

  - name: The agent can declare a disruption of an index that did publish
    derivation: Model-derived. Neither level of 01-05 is a good close, so the day has no level.
    tables:
      disruptions: |
        date,asset
        2024-01-05,JPUSEQLV
        2024-01-05,JPUSCORE
    expect:
      priced[JPUSEQLV]: {2024-01-04: true, 2024-01-05: false}
      priced[JPUSCORE]: {2024-01-04: true, 2024-01-05: false}
      published: {2024-01-05: missing, 2024-01-10: 104.4}

  - name: The shipped variant keeps the blend's terms
    derivation: Model-derived from §8.7.
    index: tactical-blend-from-constituents
    expect:
      volatility_target: 0.05
      maximum_total_weight: 1.5
