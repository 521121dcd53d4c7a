index: downside-mitigation
parameters: {base_date: 2024-01-31, lookback: 4, weight_cap: 100%}

scenarios:
  - name: Weights are inverse to the sample deviation of the negative returns in the window
    derivation: >
      Model-derived from Selection and Weighting. A's last four returns are -1%, +11.1%, -3% and 0; the fall from 150
      is one day too old. The two losses have a sample deviation of 2% / √2, and × √252 that is 0.02 × √126. B loses
      2%, 4% and 6%: 0.02 × √252. The inverses are as √2 to 1, so A has √2 / (1 + √2).
    tables:
      prices: |
        date,A,B
        2024-01-24,150,100
        2024-01-25,100,100
        2024-01-26,99,98
        2024-01-29,110,94.08
        2024-01-30,106.7,88.4352
        2024-01-31,106.7,90
    expect:
      downside_deviation[A]: {2024-01-31: 0.2244994432}
      downside_deviation[B]: {2024-01-31: 0.3174901573}
      weight[A]: {2024-01-31: 0.5857864376}
      weight[B]: {2024-01-31: 0.4142135624}

  - name: Dividends, splits and rights are not losses, and a missing close is a return of zero
    derivation: >
      Model-derived from Appendix II. DIV returns 76 × 100 / 80 / 100 - 1 = -5%, SPLIT 47.5 × 2 / 100 - 1 = -5%, and
      RIGHTS, with one new share at 60 for each held, 76 × 2 / 1.6 / 100 - 1 = -5%. GAP returns 0 and then -5%. Each
      then loses 10%, for a deviation of 0.05 × √126.
    tables:
      prices: |
        date,DIV,GAP,RIGHTS,SPLIT
        2024-01-25,100,100,100,100
        2024-01-26,76,,76,47.5
        2024-01-29,76,95,76,47.5
        2024-01-30,68.4,85.5,68.4,42.75
        2024-01-31,70,90,70,45
      dividends: |
        date,asset,amount
        2024-01-26,DIV,20
      splits: |
        date,asset,ratio
        2024-01-26,SPLIT,2
      rights: |
        date,asset,ratio,price
        2024-01-26,RIGHTS,1,60
    expect:
      daily_return[DIV]: {2024-01-26: -0.05}
      daily_return[GAP]: {2024-01-26: 0, 2024-01-29: -0.05}
      downside_deviation[DIV]: {2024-01-31: 0.5612486080}
      downside_deviation[GAP]: {2024-01-31: 0.5612486080}
      downside_deviation[RIGHTS]: {2024-01-31: 0.5612486080}
      downside_deviation[SPLIT]: {2024-01-31: 0.5612486080}

  - name: A price that falls by exactly its dividend has no loss
    derivation: >
      Model-derived. 99.8 × 100 / (100 - 0.2) / 100 - 1 is zero, though floating point gives -1e-16. The losses are
      then 1% and 3% alone, for 0.02 × √126.
    tables:
      prices: |
        date,A
        2024-01-25,100
        2024-01-26,99.8
        2024-01-29,100
        2024-01-30,99
        2024-01-31,96.03
      dividends: |
        date,asset,amount
        2024-01-26,A,0.2
    expect:
      downside_deviation[A]: {2024-01-31: 0.2244994432}

  - name: Each condition of eligibility
    derivation: >
      Model-derived from the reading. GOOD joins the reference index on the day and LAST leaves it after the day, so
      both are members, with equal deviations and half each. LEFT left a day earlier, GAP has no close, HALT is
      disrupted, GONE is removed, NEW has three returns of the four, ONE has a single loss and so no deviation, and
      EVEN has two losses of 25% and so a deviation of zero.
    tables:
      prices: |
        date,GOOD,LAST,LEFT,GAP,HALT,GONE,NEW,ONE,EVEN
        2024-01-25,100,100,100,100,100,100,,100,64
        2024-01-26,100,100,100,100,100,100,100,100,64
        2024-01-29,99,99,99,99,99,99,99,99,48
        2024-01-30,90,90,90,90,90,90,90,99,36
        2024-01-31,95,95,95,,95,95,95,99,36
      members: |
        asset,start,end
        GOOD,2024-01-31,
        LAST,2024-01-02,2024-01-31
        LEFT,2024-01-02,2024-01-30
        GAP,2024-01-02,
        HALT,2024-01-02,
        GONE,2024-01-02,
        NEW,2024-01-02,
        ONE,2024-01-02,
        EVEN,2024-01-02,
      disruptions: |
        date,asset
        2024-01-31,HALT
      removals: |
        date,asset
        2024-01-31,GONE
    expect:
      weight[GOOD]: {2024-01-31: 0.5}
      weight[LAST]: {2024-01-31: 0.5}
      eligible[LEFT]: {2024-01-31: false}
      eligible[GAP]: {2024-01-31: false}
      eligible[HALT]: {2024-01-31: false}
      eligible[GONE]: {2024-01-31: false}
      eligible[NEW]: {2024-01-31: false}
      eligible[ONE]: {2024-01-31: false}
      eligible[EVEN]: {2024-01-31: false}

  - name: Too little history is an error
    derivation: Model-derived. The first close is on 25 January, so the fourth return is on the 31st.
    parameters: {base_date: 2024-01-30}
    tables:
      prices: |
        date,A
        2024-01-25,100
        2024-01-26,99
        2024-01-29,90
        2024-01-30,91
        2024-01-31,92
        2024-02-01,93
    error: {code: rule-failed, contains: [2024-01-30, Only 0 stocks]}
