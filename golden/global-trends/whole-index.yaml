index: global-trends
# Invented prices. HYG starts in February 2004, and SHV never does.
tables:
  prices:
    rows: |
      date,IND1CARC,EFA,HYG,LQD,QQQ,SPY,SHV,SHY,TIP,AGG,IEF,TLT
      2003-12-05,98,100,,101,92,100,,100,98,100,101,105
      2003-12-29,99,102,,105,83,105,,100,97,100,101,105
      2004-01-21,106,95,,103,88,97,,100,95,101,102,108
      2004-02-11,110,92,100,103,92,101,,99,94,100,101,108
      2004-03-04,119,90,99,104,88,100,,100,92,102,101,109
      2004-03-25,122,93,101,105,88,102,,101,91,101,104,109
      2004-04-16,118,101,101,106,84,101,,100,90,101,106,116
      2004-05-07,114,105,100,106,77,95,,99,90,100,108,117
      2004-05-28,115,110,101,106,77,95,,100,90,101,107,119
      2004-06-22,110,116,102,107,81,96,,101,91,100,108,114
      2004-07-14,117,116,102,110,92,97,,101,93,100,108,118
      2004-08-04,119,119,103,109,88,86,,102,92,102,110,118
      2004-08-25,119,120,102,108,89,89,,102,93,101,110,120
      2004-09-16,119,120,103,108,86,89,,102,96,101,105,119
      2004-10-07,126,120,102,107,93,93,,102,99,102,104,121
      2004-10-28,128,120,104,107,79,100,,102,98,103,102,123
      2004-11-18,127,119,102,106,85,106,,102,97,104,104,118
      2004-12-10,132,111,101,107,79,100,,103,97,106,103,124
      2005-01-03,133,112,103,107,88,109,,103,95,105,104,124
      2005-01-25,133,113,104,105,84,114,,103,97,104,103,118
      2005-02-15,137,56.5,106,107,85,115,,103,97,104,105,122
      2005-03-09,145,56.5,109,106,88,116,,103,96,105,106,121
      2005-03-31,145,55,115,106,94,112,,103,96,106,104,123
      2005-04-21,151,53.5,117,105,96,114,,103,97,108,103,124
    held_until: 2005-04-29
  dividends: |
    date,asset,amount
    2005-03-18,SPY,1
  splits: |
    date,asset,ratio
    2005-02-15,EFA,2
  rates: |
    date,libor_3m,swap_10y10y
    2003-12-05,1.2,5.5
    2004-12-15,2.5,5
    2005-01-14,,5.2
    2005-02-15,2.8,5.7
    2005-03-15,,4.9

scenarios:
  - name: The whole index, from its own base date through three rebalancings
    derivation: >
      Model-derived with benchmarks/plain/global_trends.py, which shares no code with the interpreter. The run has both
      states, a split, a dividend, HYG's first review in February, and the adjustment factor from day 43.
    expect:
      published:
        {2005-01-07: missing, 2005-01-10: 1000, 2005-01-11: 999.92, 2005-01-31: 990.54, 2005-02-11: 988.91,
         2005-02-28: 1004.3, 2005-03-18: 1021.19, 2005-03-31: 1020.83, 2005-04-29: 1025.66}
      state: {2004-12-31: 2, 2005-01-31: 2, 2005-02-28: 1, 2005-03-31: 2}
      ready[HYG]: {2005-01-31: false, 2005-02-28: true}
    notices: [2005-01-10 HYG had too little history]

  - name: A component that is not ready is reported on the Rebalancing Date too
    derivation: >
      Model-derived from §3.1.3. Only SHV is left out here, from the review of 01-31 on, whose rebalancing is on 02-07.
    override: |
      ready[t, i in component] on review_date = i != "SHV" or t < 2005-01-31
      target_weight[t, i in component] on review_date = (| 100% if i = "SPY" | 0 otherwise)
    to: 2005-02-08
    notices: [2005-02-07 SHV had too little history]

  - name: A base date with too little history is an error that names the first that works
    derivation: >
      Model-derived from §3.1.3. The prices start on 2003-12-05, so no component has 251 returns at the review of
      2004-11-30. The next review is on 12-31.
    parameters: {base_date: 2004-12-15}
    to: 2005-01-10
    error: {code: infeasible, contains: [2004-11-30, works, 2004-12-31]}
