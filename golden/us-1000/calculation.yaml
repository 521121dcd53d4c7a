# The calendar and the level, with no override unless one is shown. A has 100 shares in free float and B has 200.
index: us-1000
parameters: {base_date: 2024-03-06}
tables:
  prices: {rows: "date,asset,close,volume\n2023-08-01,A,10,2000\n2023-08-01,B,5,4000", held_until: 2024-06-07}
  shares: |
    date,asset,shares,free_float
    2023-08-01,A,200,50
    2023-08-01,B,250,80

scenarios:
  - name: A closure moves the Rebalance Day, and not the Selection Day
    derivation: Model-derived. The exchange was shut on Wednesday 2018-12-05. Twenty weekdays before that is 7 November.
    parameters: {base_date: 2018-12-06}
    tables:
      prices: {rows: "date,A,B\n2018-11-01,10,5", held_until: 2019-03-07}
    expect:
      rebalance_day: {2018-12-05: false, 2018-12-06: true, 2019-01-02: false, 2019-03-06: true}
      selection_day: {2018-11-07: true, 2018-11-08: false, 2019-02-06: true}

  - name: If the exchange is shut on a Selection Day, the day before stands in
    derivation: Model-derived, with a rebalance on 2024-07-17. Twenty weekdays before it is the holiday of 19 June.
    parameters: {base_date: 2024-07-17}
    override: schedule first_wednesday = 2024-07-17
    tables:
      prices: {rows: "date,A,B\n2024-06-03,10,5", held_until: 2024-07-17}
    expect:
      selection_day: {2024-06-18: true, 2024-06-19: false, 2024-06-20: false}

  - name: The level follows free float capitalization, and a dividend or a split does not move it
    derivation: >
      Model-derived. The basket is worth 1,000 + 1,000, so the divisor is 2. A's 12 gives 1,100. Its dividend of 2.2
      takes 220 out, and the divisor becomes 1,980 / 1,100. After B's split, 400 shares at 3 give (980 + 1,200) / 1.8.
    tables:
      prices:
        rows: |
          date,asset,close,volume
          2023-08-01,A,10,2000
          2023-08-01,B,5,4000
          2024-03-07,A,12,2000
          2024-03-07,B,5,4000
          2024-03-08,A,9.8,2000
          2024-03-08,B,5,4000
          2024-03-11,A,9.8,2000
          2024-03-11,B,3,4000
        held_until: 2024-03-11
      dividends: "date,asset,amount\n2024-03-08,A,2.2"
      splits: "date,asset,ratio\n2024-03-11,B,2"
    expect:
      divisor: {2024-03-06: 2, 2024-03-08: 1.8}
      shares[B]: {2024-03-06: 200, 2024-03-11: 400}
      weight[A]: {2024-03-07: 0.545454545455}
      published: {2024-03-06: 1000, 2024-03-07: 1100, 2024-03-08: 1100, 2024-03-11: 1211.11}

  - name: Index shares are fixed on the Selection Day, follow splits, and count after the Rebalance Day
    derivation: >
      Model-derived. On 8 May A has 600 × 50% = 300 shares, which its split makes 600; the later row of `shares` is not
      read. The old basket gives (200 × 6 + 1,000) / 2 on 5 June. The new one then goes from 4,600 to 5,060.
    tables:
      prices:
        rows: |
          date,asset,close,volume
          2023-08-01,A,10,2000
          2023-08-01,B,5,4000
          2024-05-20,A,5,4000
          2024-05-20,B,5,4000
          2024-06-05,A,6,4000
          2024-06-05,B,5,4000
          2024-06-06,A,6,4000
          2024-06-06,B,7.3,4000
        held_until: 2024-06-06
      splits: "date,asset,ratio\n2024-05-20,A,2"
      shares: |
        date,asset,shares,free_float
        2023-08-01,A,200,50
        2023-08-01,B,250,80
        2024-04-01,A,600,50
        2024-05-20,A,5000,50
    expect:
      pro_forma_shares[A]: {2024-05-07: 0, 2024-05-08: 300, 2024-05-21: 600, 2024-06-05: 600, 2024-06-06: 0}
      pro_forma_weight[A]: {2024-05-07: 0, 2024-05-08: 0.75}
      shares[A]: {2024-04-01: 100, 2024-06-04: 200, 2024-06-05: 600}
      published: {2024-06-04: 1000, 2024-06-05: 1100, 2024-06-06: 1210}

  - name: A removal leaves the index and the pending shares, and is not replaced
    derivation: Model-derived. A leaves at 10, and B alone then gains 20%.
    tables:
      prices:
        rows: "date,asset,close,volume\n2023-08-01,A,10,2000\n2023-08-01,B,5,4000\n2024-05-21,B,6,4000"
        held_until: 2024-06-06
      removals: "date,asset\n2024-05-20,A"
    expect:
      pro_forma_shares[A]: {2024-05-17: 100, 2024-05-20: 0}
      shares[A]: {2024-05-17: 100, 2024-05-20: 0, 2024-06-05: 0}
      components: {2024-06-05: 1}
      published: {2024-05-20: 1000, 2024-05-21: 1200, 2024-06-06: 1200}

  - name: A component with no close keeps its last one
    derivation: Model-derived. A stays at 10, and B's 6 gives (1,000 + 1,200) / 2.
    tables:
      prices:
        rows: "date,asset,close,volume\n2023-08-01,A,10,2000\n2023-08-01,B,5,4000\n2024-03-07,B,6,4000"
        held_until: 2024-03-07
    expect:
      published: {2024-03-07: 1100}
    notices: [A has no good close]

  - name: Less than one index share is still a component
    derivation: Model-derived. Half a share of A and one of B are worth 5 each.
    tables:
      shares: "date,asset,shares,free_float\n2023-08-01,A,1,50\n2023-08-01,B,1,100"
      disruptions: "date,asset\n2024-03-07,A"
    expect:
      components: {2024-03-06: 2}
      weight[A]: {2024-03-06: 0.5}
      current[A]: {2024-05-08: true}
    notices: [A has no good close]

  - name: The index stops when every component has been removed
    derivation: Model-derived. The summary allows no extraordinary rebalance.
    tables:
      removals: "date,asset\n2024-03-07,A\n2024-03-08,B"
    expect:
      published: {2024-03-08: 1000}
    stops: 2024-03-11
    notices: [every component has been removed]

  - name: A free float given as a fraction is warned of
    derivation: Model-derived. The column is in percent, so 0.8 is below the threshold of 10, and B is out.
    tables:
      shares: "date,asset,shares,free_float\n2023-08-01,A,200,50\n2023-08-01,B,250,0.8"
    expect:
      components: {2024-03-06: 1}
    notices: [looks like a fraction]

  - name: A selection with no eligible company is an error
    derivation: Model-derived. No stock has a good close on the Selection Day.
    tables:
      disruptions: "date,asset\n2024-05-08,"
    error: {code: assertion, contains: [2024-06-05, No company is eligible]}

  - name: Too little history is an error that names a base date that works
    derivation: >
      Model-derived. December's selection, on 8 November, would need data from May. March's needs it from August.
    parameters: {base_date: 2023-12-06}
    error: {code: assertion, contains: [six months, works, 2024-03-06]}

  - name: The base date must be a Rebalance Day
    derivation: Model-derived. The 7th is a Thursday.
    parameters: {base_date: 2024-03-07}
    error: {code: start, contains: [2024-03-06]}

  - name: The core must fit in the index
    derivation: Model-derived. The top 850 cannot all be among 100.
    parameters: {size: 100}
    error: {code: assertion, contains: [The core must fit]}
