# §11 and the definition of a Trading Day. The selections are given: all in SHY (1) at first, and in IEF (2) on
# 2024-01-31. Undisturbed, the five steps fall on 02-01, 02-02, 02-05, 02-06 and 02-07.
index: core-bond
parameters: {base_date: 2024-01-24}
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
      2024-01-26,104,100,90,100,100,100,100,100,100,100
      2024-01-31,110,100,99,100,100,100,100,100,100,100
      2024-02-02,110,88,99,100,100,100,100,100,100,100
    held_until: 2024-02-15

scenarios:
  - name: A held fund's disruption is not a Trading Day, and its distribution waits
    derivation: Model-derived from the definition and §6(b). 01-26 has no level. On 01-29 it is 100 × (104 + 1) / 100.
    tables:
      disruptions: |
        date,asset
        2024-01-26,SHY
      dividends: |
        date,asset,amount
        2024-01-26,SHY,1
    expect:
      affected[1]: {2024-01-26: false}
      published: {2024-01-25: 100, 2024-01-26: missing, 2024-01-29: 105}
    notices: [a Disrupted Day has no level]

  - name: The disruption of a fund that is neither held nor selected changes no day
    derivation: Model-derived. TLT keeps its last good close on 01-26, and does not delay the step of 02-01.
    tables:
      disruptions: |
        date,asset
        2024-01-26,TLT
        2024-02-01,TLT
    expect:
      tr_level[3]: {2024-01-26: 100, 2024-01-29: 90}
      daily_units[1]: {2024-02-01: 0.8}
      published: {2024-01-26: 104}
    notices: [TLT has no good close]

  - name: Up to the base date only a disruption of the whole market is not a Trading Day
    derivation: >
      Model-derived. Nothing is held before the base date's close, so SHY's disruptions leave their days alone.
    tables:
      disruptions: |
        date,asset
        2024-01-18,
        2024-01-19,SHY
        2024-01-24,SHY
        2024-01-25,SHY
    expect:
      calendar: {2024-01-18: false, 2024-01-19: true, 2024-01-24: true, 2024-01-25: false}

  - name: Look-backs count Trading Days
    derivation: >
      Model-derived. Without 01-29, the 21 days before 01-31 reach 2023-12-28, when SHY was at 100 as it was 63 and 126
      days before. So the performance of SHY is 110 / 100 - 1; counting 01-29 would meet the 105 of 2023-12-29.
    override: |
      selected_weight[t, i in constituent] on selection_date =
          | 100%   if i = (| 1 if t < 2024-01-31 | 2 if t = 2024-01-31 | 3 otherwise)
          | 0%     otherwise
      selected_volatility[t] on selection_date = 100%
      held_performance[t] = performance(selected_weight[last selection_date before t], t)
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-06-01,100,100,100,100,100,100,100,100,100,100
          2023-12-29,105,100,100,100,100,100,100,100,100,100
          2024-01-31,110,100,100,100,100,100,100,100,100,100
        held_until: 2024-01-31
      disruptions: |
        date,asset
        2024-01-29,SHY
    expect:
      held_performance: {2024-01-31: 0.1}

  - name: A disrupted month-end is still the Selection Date
    derivation: >
      Model-derived from §11.1. 01-31 has no level. SHY keeps its 104 of the day before, and TLT has that day's 99. The
      day ends its own look-backs, so TLT's 21 days reach 2023-12-29 and hold both ln 0.9 and ln 1.1. The period starts
      on 02-01 from the one unit held on 01-30.
    override: |
      selected_weight[t, i in constituent] on selection_date =
          | 100%   if i = (| 1 if t < 2024-01-31 | 3 otherwise)
          | 0%     otherwise
      held_volatility[t] = 0
    tables:
      disruptions: |
        date,asset
        2024-01-31,SHY
    expect:
      selection_date: {2024-01-30: false, 2024-01-31: true, 2024-02-01: false}
      tr_level[1]: {2024-01-31: 104, 2024-02-01: 110}
      tr_level[3]: {2024-01-31: 99}
      selected_volatility: {2024-01-31: 0.4920982666}
      daily_units[1]: {2024-02-01: 0.8}
      published: {2024-01-31: missing, 2024-02-01: 110}

  - name: An entering fund's disruption postpones the first step, but the day has a level
    derivation: >
      Model-derived from §11.2. IEF is selected and not yet held, so 02-01 is a Trading Day with no step. The Selected
      Units are fixed on 02-02, at 110 / 88 = 1.25, and the fifth step is on 02-08.
    tables:
      disruptions: |
        date,asset
        2024-02-01,IEF
    expect:
      daily_units[2]: {2024-02-01: 0, 2024-02-02: 0.25, 2024-02-07: 1, 2024-02-08: 1.25}
      published: {2024-02-01: 110}
    notices: ["2024-02-01 §11.2: a Rebalancing Date is postponed."]

  - name: A leaving fund's disruption postpones that step and the later ones
    derivation: >
      Model-derived from §11.2. The third step moves from 02-05 to 02-06, and the other two follow on 02-07 and 02-08.
      The level is 0.8 × 110 + 0.22 × 88 = 107.36 from 02-02. Once SHY is sold, its disruption of 02-09 does not matter.
    tables:
      disruptions: |
        date,asset
        2024-02-05,SHY
        2024-02-09,SHY
    expect:
      daily_units[1]: {2024-02-02: 0.6, 2024-02-06: 0.4, 2024-02-07: 0.2, 2024-02-08: 0}
      affected[1]: {2024-02-02: false, 2024-02-05: true, 2024-02-09: false}
      published: {2024-02-05: missing, 2024-02-06: 107.36, 2024-02-09: 107.36}

  - name: A fund sold the day before does not delay the next period
    derivation: >
      Model-derived from §11.2. The last step, on 02-07, sells SHY, and the volatility is made to double that day. SHY's
      disruption of 02-08 leaves the new period's first step in place, which gives TLT a fifth.
    override: |
      selected_weight[t, i in constituent] on selection_date =
          | 100%   if i = (| 1 if t < 2024-01-31 | 2 if t = 2024-01-31 | 3 otherwise)
          | 0%     otherwise
      selected_volatility[t] on selection_date = 100%
      held_volatility[t] = (| 201% if t = 2024-02-07 | 0% otherwise)
    tables:
      disruptions: |
        date,asset
        2024-02-08,SHY
    expect:
      weight[TLT]: {2024-02-07: 0, 2024-02-08: 0.2}

  - name: After five days a step goes ahead on the agent's estimates
    derivation: >
      Model-derived from §11.2(ii) and §11.3. SHY is disrupted from 02-01 to 02-09, so the first two steps fall five
      days late, on 02-08 and 02-09. The estimate of 02-07 is not used. At 99 the level is 99 and the Selected Units are
      99 / 88; at 88 it is 0.8 × 88 + 0.225 × 88 = 90.2, with a divisor of 92.4 / 90.2. SHY's 110 of 02-12 gives (0.6 ×
      110 + 0.45 × 88) × 90.2 / 92.4. TLT is not held, and takes an estimate where it has one; VCSH has a good close and
      keeps it.
    tables:
      disruptions: |
        date,asset
        2024-02-01,SHY
        2024-02-02,SHY
        2024-02-05,SHY
        2024-02-06,SHY
        2024-02-07,SHY
        2024-02-08,SHY
        2024-02-09,SHY
        2024-02-08,TLT
        2024-02-09,TLT
      estimates: |
        date,asset,close
        2024-02-07,SHY,50
        2024-02-08,SHY,99
        2024-02-08,TLT,95
        2024-02-08,VCSH,50
        2024-02-09,SHY,88
    expect:
      daily_units[2]: {2024-02-08: 0.225, 2024-02-09: 0.45, 2024-02-14: 1.125}
      tr_level[3]: {2024-02-08: 95, 2024-02-09: 95, 2024-02-12: 99}
      tr_level[4]: {2024-02-08: 100}
      published: {2024-02-07: missing, 2024-02-08: 99, 2024-02-09: 90.2, 2024-02-12: 103.09}
    notices: [the level rests on the agent's estimates]

  - name: Without an estimate the index stops
    derivation: Model-derived from §11.3. The second step, due on 02-02, can wait no longer than 02-09.
    tables:
      disruptions: |
        date,asset
        2024-02-02,IEF
        2024-02-05,IEF
        2024-02-06,IEF
        2024-02-07,IEF
        2024-02-08,IEF
        2024-02-09,IEF
    expect:
      published: {2024-02-01: 110, 2024-02-08: missing}
    stops: 2024-02-09
    notices: [needs the agent's estimate for IEF]

  - name: Counted as a scheduled day, a closure of the exchange postpones a step
    derivation: >
      Model-derived. The exchange was shut on 2018-12-05, the third day after the month-end. That step waits for 12-06,
      and the fifth for 12-10.
    parameters: {base_date: 2018-11-28, count_scheduled_days: true}
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2018-04-02,100,100,100,100,100,100,100,100,100,100
        held_until: 2018-12-11
    expect:
      steps_before: {2018-12-05: 2, 2018-12-06: 2, 2018-12-10: 4, 2018-12-11: 5}
      published: {2018-12-05: missing, 2018-12-06: 100}
    notices: [a Rebalancing Date is postponed]
