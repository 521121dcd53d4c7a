# §12.2, through the example in which USHY replaces HYG as constituent 10 on 2021-03-01.
index: examples/core-bond-substitution
parameters: {base_date: 2021-02-24}
override: |
  selected_weight[t, i in constituent] on selection_date = (| 50% if i = 1 or i = 10 | 0% otherwise)
  selected_performance[t] on selection_date = performance(selected_weight[t], t)
tables:
  prices:
    rows: |
      date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG,USHY
      2020-07-01,100,100,100,100,100,100,100,100,100,100,
      2020-11-02,100,100,100,100,100,100,100,100,100,108,
      2021-01-04,100,100,100,100,100,100,100,100,100,108,40
      2021-01-15,100,100,100,100,100,100,100,100,100,90,40
      2021-02-26,100,100,100,100,100,100,100,100,100,91.8,40
      2021-03-01,100,100,100,100,100,100,100,100,100,80,40.4
      2021-03-03,100.3,100,100,100,100,100,100,100,100,80,40.4
      2021-03-31,100.5,100,100,100,100,100,100,100,100,80,40.4
    held_until: 2021-03-31

scenarios:
  - name: The holding passes to the substitute at the close before the date
    derivation: >
      Model-derived. Half the index is in HYG, which gains 2% on 02-26, so the level is 101. On 03-01 those 51 gain
      USHY's 1%, and HYG's fall does not count.
    expect:
      shares[HYG]: {2021-02-26: 0.5555555556, 2021-03-01: 0}
      shares[USHY]: {2021-02-26: 0}
      tr_level[10]: {2021-02-26: 91.8, 2021-03-01: 92.718}
      published: {2021-02-26: 101, 2021-03-01: 101.51}

  - name: A selection uses the substitute's history, and the old fund's before that begins
    derivation: >
      Model-derived. On 03-31 constituent 10 has HYG's 8% of 2020-11-02, in the 126 days only, and USHY's 1% of 03-01,
      in the 63 and the 126. HYG's moves after USHY's first close do not count. SHY gains on the first and the last of
      the 21 days, 0.5% in all. So the performance is 0.5 × (1 + 1.01 + 1.08 × 1.01) / 3 + 0.5 × 1.005 - 1. The 126 days
      give the largest volatility, from half the logarithms of 1.08, 1.01, 1.003 and 1.005 / 1.003. The selection of
      02-26 still had HYG's own history, with 91.8 against 90, 108 and 100.
    expect:
      selected_performance: {2021-02-26: -0.0353333333, 2021-03-31: 0.0193}
      selected_volatility: {2021-03-31: 0.0546256585}

  - name: The old fund's history can win the substitute its place
    derivation: >
      Model-derived. USHY has been flat since its first close, but inherits HYG's 3% of 2020-11-02, which adds 1% to its
      performance. That beats TIP's 0.5% for the 20% that the two share.
    override: ""
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG,USHY
          2020-07-01,100,100,100,100,100,100,100,100,100,100,
          2020-11-02,100,100,100,100,100,100,100,100,100,103,
          2021-01-04,100,100,100,100,100,100,100,100,100,103,40
          2021-03-01,100,100,100,100,100,100,100,100,100,80,40
          2021-03-15,100,100,100,100,100,100,100,100.5,100,80,40
        held_until: 2021-03-31
    expect:
      selected_weight[8]: {2021-03-31: 0}
      selected_weight[10]: {2021-03-31: 0.2}
