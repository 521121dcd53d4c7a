# §6, §9 and §10. The selections are given: all in SHY (1) at first, in IEF (2) on 2024-01-31, and in TLT (3) after it.
# Their volatility is given as 100%, so that it does not double by accident.
index: core-bond
parameters: {base_date: 2024-01-29}
override: |
  selected_weight[t, i in constituent] on selection_date =
      | 100%   if i = (| 1 if t < 2024-01-31 | 2 if t = 2024-01-31 | 3 otherwise)
      | 0%     otherwise
  selected_volatility[t] on selection_date = 100%
tables:
  prices:
    rows: |
      date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
      2023-06-01,100,100,100,100,100,100,100,100,100,100
      2024-01-30,110,100,100,100,100,100,100,100,100,100
      2024-02-01,120,80,100,100,100,100,100,100,100,100
      2024-02-02,120,100,100,100,100,100,100,100,100,100
      2024-02-05,130,100,100,100,100,100,100,100,100,100
      2024-02-08,130,110,100,100,100,100,100,100,100,100
    held_until: 2024-02-12

scenarios:
  - name: A rebalancing moves a fifth of the units on each of five days
    derivation: >
      Model-derived. The base date holds one unit of SHY at once. On 02-01 the level is 120, so the Selected Units are
      120 / 80 = 1.5 of IEF. On 02-02 the level is 0.8 × 120 + 0.3 × 100 = 126 and the new units are worth 132, so the
      divisor is 132 / 126. On 02-05 the level is (0.6 × 130 + 0.6 × 100) over that divisor. IEF's 10% of 02-08 comes
      after the last step and counts in full.
    expect:
      selected_units[2]: {2024-01-29: 0, 2024-02-01: 1.5, 2024-02-02: missing}
      daily_units[1]: {2024-01-29: 1, 2024-01-31: 1, 2024-02-01: 0.8, 2024-02-02: 0.6, 2024-02-06: 0.2, 2024-02-07: 0}
      daily_units[2]: {2024-01-31: 0, 2024-02-01: 0.3, 2024-02-05: 0.9, 2024-02-07: 1.5, 2024-02-08: 1.5}
      steps_before: {2024-01-30: 5, 2024-02-01: 0, 2024-02-07: 4, 2024-02-08: 5}
      part_way: {2024-02-01: false, 2024-02-02: true, 2024-02-07: true, 2024-02-08: false}
      divisor: {2024-01-29: 1, 2024-02-01: 1, 2024-02-02: 1.0476190476, 2024-02-07: 1.1387163561}
      level: {2024-01-30: 110, 2024-02-01: 120, 2024-02-02: 126, 2024-02-05: 131.7272727273, 2024-02-08: 144.9}
      weight[SHY]: {2024-01-30: 1, 2024-02-02: 0.5454545455}
      shares[IEF]: {2024-01-30: 0, 2024-02-02: 0.5727272727}
      published: {2024-01-29: 100, 2024-02-03: missing, 2024-02-05: 131.73, 2024-02-08: 144.90}

  - name: A Selection Date inside a period finishes its step and starts a new period
    derivation: >
      Model-derived. As above up to 02-02, when the volatility is made to double. That day's 0.6 units of SHY and of
      IEF, over its divisor of 132 / 126, run down in five new steps. TLT's Selected Units are the level of 02-05 over
      100.
    override: |
      selected_weight[t, i in constituent] on selection_date =
          | 100%   if i = (| 1 if t < 2024-01-31 | 2 if t = 2024-01-31 | 3 otherwise)
          | 0%     otherwise
      selected_volatility[t] on selection_date = 100%
      held_volatility[t] = (| 201% if t = 2024-02-02 | 200% otherwise)
    expect:
      selection_date: {2024-02-01: false, 2024-02-02: true}
      daily_units[1]: {2024-02-02: 0.6, 2024-02-05: 0.4581818182, 2024-02-08: 0.1145454545, 2024-02-09: 0}
      daily_units[2]: {2024-02-02: 0.6, 2024-02-05: 0.4581818182}
      daily_units[3]: {2024-02-02: 0, 2024-02-05: 0.2634545455, 2024-02-09: 1.3172727273, 2024-02-12: 1.3172727273}

  - name: A base date at a month-end holds the month before's portfolio, and then rebalances
    derivation: >
      Model-derived. 100 buys 100 / 110 units of SHY, selected on 2023-12-29. The base date's own selection is phased in
      from the next day.
    parameters: {base_date: 2024-01-31}
    expect:
      daily_units[1]: {2024-01-31: 0.9090909091, 2024-02-01: 0.7272727273}
      published: {2024-01-31: 100, 2024-02-01: 109.09}

  - name: Distributions are reinvested at the close, and a split changes only the shares
    derivation: >
      Model-derived from §6 and §12.4. SHY pays 2 and closes at 99, so its level is 101. It then splits in two and pays
      0.5 a new share, which gives 101 × (49 + 0.5) / (99 / 2) = 101. TLT's level starts with its first close.
    parameters: {base_date: 2024-01-24}
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,,100,100,100,100,100,100,100
          2023-06-05,100,100,50,100,100,100,100,100,100,100
          2024-01-25,99,100,50,100,100,100,100,100,100,100
          2024-01-26,49,100,50,100,100,100,100,100,100,100
        held_until: 2024-01-29
      dividends: |
        date,asset,amount
        2024-01-25,SHY,2
        2024-01-26,SHY,0.5
      splits: |
        date,asset,ratio
        2024-01-26,SHY,2
    expect:
      tr_level[1]: {2024-01-24: 100, 2024-01-25: 101, 2024-01-26: 101}
      tr_level[3]: {2023-06-02: missing, 2023-06-05: 100, 2023-06-06: 100}
      shares[SHY]: {2024-01-24: 1, 2024-01-25: 1.0202020202, 2024-01-26: 2.0612244898}
      published: {2024-01-25: 101, 2024-01-29: 101}

  - name: A missing close with no disruption is the last one
    derivation: Model-derived. SHY has no close on 01-30, so the level stays at 100 until its 110 of the next day.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
          2024-01-30,,100,100,100,100,100,100,100,100,100
          2024-01-31,110,100,100,100,100,100,100,100,100,100
        held_until: 2024-01-31
    expect:
      published: {2024-01-30: 100, 2024-01-31: 110}
    notices: [SHY has no good close]
