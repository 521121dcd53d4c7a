# §7. One log return x among n days, the others being zero, gives a volatility of x × sqrt(252 × (n - 1)) / n.
# That is 3.3806 x over 21 days, 1.9841 x over 63, and 1.4086 x over 126.
index: core-bond
parameters: {base_date: 2024-01-24}
override: |
  selected_weight[t, i in constituent] on selection_date = (| 60% if i = 1 | 40% if i = 7 | 0% otherwise)

scenarios:
  - name: A jump stays in the volatility for 21, then 63, then 126 days
    derivation: >
      Model-derived from §7.1. On 2024-01-30, x = 0.6 ln 1.02 + 0.4 ln 0.99. The shortest window that still holds that
      day gives the largest value. The last has 126 in its formula, not the 252 of §8.1(c).
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
          2024-01-30,102,100,100,100,100,100,99,100,100,100
        held_until: 2024-07-31
    expect:
      held_volatility:
        {2024-01-23: missing, 2024-01-24: 0, 2024-01-29: 0, 2024-01-30: 0.0265765247, 2024-02-28: 0.0265765247,
         2024-02-29: 0.0155976001, 2024-04-29: 0.0155976001, 2024-04-30: 0.011073552, 2024-07-30: 0.011073552,
         2024-07-31: 0}

  - name: A steady drift has no volatility
    derivation: Model-derived from §7.1. With the same return r every day, n × n r² - (n r)² is zero.
    override: |
      selected_weight[t, i in constituent] on selection_date = 10%
      function past_return(d, i) = 0.1%
    tolerance: 1e-8
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
        held_until: 2024-01-25
    expect:
      held_volatility: {2024-01-25: 0}

  - name: A month's last day is a Selection Date, and an unfinished month has none
    derivation: >
      Model-derived from §7.2(i). 2024-03-29 was Good Friday. On flat prices zero is not more than twice zero, so no
      other day is one.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
        held_until: 2024-04-29
    expect:
      selection_date:
        {2024-01-30: false, 2024-01-31: true, 2024-02-01: false, 2024-02-29: true, 2024-03-28: true, 2024-04-29: false}

  - name: Volatility just short of double selects nothing
    derivation: >
      Model-derived from §7.2(ii)(b). SHY's 1% of 2023-12-15 sets the selection's volatility, and has left the 21 days
      by 2024-01-25. That day's ln(103 / 101) is 1.97 times ln 1.01.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,101,100,100,100,100,100,100,100,100,100
          2024-01-25,103,100,100,100,100,100,100,100,100,100
        held_until: 2024-01-26
    expect:
      selected_volatility: {2023-12-29: 0.0201829547}
      held_volatility: {2024-01-25: 0.0397732393}
      selection_date: {2024-01-25: false, 2024-01-26: false}

  - name: Volatility just over double selects once
    derivation: >
      Model-derived from §7.2(ii)(a). As above, but ln(103.1 / 101) is 2.07 times ln 1.01. The next day is measured
      against the new selection.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,101,100,100,100,100,100,100,100,100,100
          2024-01-25,103.1,100,100,100,100,100,100,100,100,100
        held_until: 2024-01-26
    expect:
      selection_date: {2024-01-24: false, 2024-01-25: true, 2024-01-26: false}
      effective_rebalancing_date: {2024-01-25: false, 2024-01-26: true}

  - name: The doubling test looks at the old portfolio, and the search then drops the fund that fell
    derivation: >
      Model-derived. Flat prices select TLT 20%, VCLT 20%, MBB 40% and HYG 20% by the tie rule, with no volatility. HYG
      loses 5% on 2024-01-25, which gives them 20% × 3.3806 × -ln 0.95 and a level of 99. The new portfolio has EMB for
      HYG and no volatility. The first step moves a fifth of the way to it, so HYG has 0.8 × 19 / 99.
    override: ""
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
          2024-01-25,100,100,100,100,100,100,100,100,100,95
        held_until: 2024-01-26
    expect:
      held_volatility: {2024-01-25: 0.0346805968, 2024-01-26: 0}
      selected_weight[10]: {2023-12-29: 0.2, 2024-01-25: 0, 2024-01-26: missing}
      weight[HYG]: {2024-01-24: 0.2, 2024-01-26: 0.1535353535}
      weight[EMB]: {2024-01-25: 0, 2024-01-26: 0.04}
      published: {2024-01-24: 100, 2024-01-25: 99, 2024-01-26: 99}
