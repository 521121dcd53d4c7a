# The whole selection, with no override, and each way in which a rebalancing is skipped. Two sectors capped at 50% must
# have half each. A and C are the calm stocks, and B and D lie above the 80th percentile of their sectors.
index: us-low-volatility
parameters:
  {base_date: 2024-03-15, min_universe: 2, min_returns: 2, min_sector_size: 2, covariance_days: 150,
   volatility_days: 150, max_sector_weight: 50%, max_weight: 60%}
tolerance: 1e-6
tables:
  securities: "asset,sector\nA,X\nB,X\nC,Y\nD,Y"
  shares: "date,A,B,C,D\n2023-09-01,1000,1000,1000,1000"
  prices:
    rows: |
      date,asset,close,volume
      2023-09-01,A,9,1000
      2023-09-01,B,7,1000
      2023-09-01,C,11,1000
      2023-09-01,D,14,1000
      2024-03-01,A,10,1000
      2024-03-01,B,10,1000
      2024-03-01,C,10,1000
      2024-03-01,D,10,1000
      2024-04-01,A,12,1000
      2024-04-01,B,10,1000
      2024-04-01,C,10,1000
      2024-04-01,D,10,1000
      2024-06-24,A,12,1000
      2024-06-24,B,10,1000
      2024-06-24,C,11,1000
      2024-06-24,D,10,1000
    held_until: 2024-06-25

scenarios:
  - name: Two selections, from prices to levels
    derivation: >
      Model-derived from §4 to §8. A and C get half each. A's gain gives 110, and takes it to 6/11. June brings both
      back to half, so C's 10% then gives 115.5.
    expect:
      weight[A]: {2024-03-15: 0.5, 2024-06-20: 0.545454545455, 2024-06-21: 0.5}
      weight[B]: {2024-03-15: 0, 2024-06-21: 0}
      published: {2024-03-15: 100, 2024-04-01: 110, 2024-06-24: 115.5}

  - name: A disrupted Selection Date uses the day before
    derivation: >
      Model-derived from §4.9. No stock has a good close on 17 June, so the 14th gives the same result as above.
    tables:
      disruptions: "date,asset\n2024-06-17,"
    expect:
      published: {2024-06-24: 115.5}
    notices: ["§4.9", the data of 2024-06-14]

  - name: With no feasible sector weights, the index is not rebalanced
    derivation: >
      Model-derived from §5.6(c). Without D, Y is too small, and X alone cannot reach 100%. The old shares give 60 + 55.
    tables:
      removals: "date,asset\n2024-05-01,D"
    expect: &not_rebalanced
      rebalances: {2024-06-21: false}
      pro_forma_weight[A]: {2024-06-18: 0}
      published: {2024-06-21: 110, 2024-06-24: 115}
    notices: ["§5.6(c)"]

  - name: With no Eligible Sector at all, the index is not rebalanced
    derivation: Model-derived from §5.6(c). Without B and D both sectors are too small. The old shares give 60 + 55.
    tables:
      removals: "date,asset\n2024-05-01,B\n2024-05-01,D"
    expect: *not_rebalanced
    notices: ["§5.6(c)"]

  - name: After a software failure, the index is not rebalanced
    derivation: Model-derived from §5.6. The old shares give 60 + 55.
    tables:
      software_failures: "date\n2024-06-17"
    expect: *not_rebalanced
    notices: [Temporary Optimizer Software Failure]

  - name: After a Selection Disruption Event, the index is not rebalanced
    derivation: Model-derived from §13.3, with June given no day to fall back on. The old shares give 60 + 55.
    override: evaluation_day[t] = (| t if t < 2024-06-01 | missing otherwise)
    expect: *not_rebalanced
    notices: ["§13.3"]

  - name: A second software failure in a row stops the index
    derivation: Model-derived from §5.6 and §14.8.
    to: 2024-09-23
    tables:
      software_failures: "date\n2024-06-17\n2024-09-17"
    stops: 2024-09-17
    notices: ["§14.8"]

  - name: The first selection must succeed
    derivation: >
      Model-derived from §4.9. There have never been five Universe Stocks, and there is no earlier basket to keep.
    parameters: {min_universe: 5}
    error: {code: assertion, contains: [The first selection must succeed]}

  - name: Too little history is an error that names a base date that works
    derivation: >
      Model-derived from §5.3. The data starts on 2023-09-01, which is 193 days before the selection of March and 290
      before that of June.
    parameters: {covariance_days: 200}
    error: {code: assertion, contains: [200 calendar days, works, 2024-06-21]}

  - name: The base date must be a Rebalancing Date
    derivation: Model-derived from §3.1. The 14th is a Thursday.
    parameters: {base_date: 2024-03-14}
    error: {code: start, contains: [2024-03-15]}

  - name: The calculated US 1000 supplies the members
    derivation: >
      Model-derived from §3.1. The reference index holds the four largest companies, so the small E is no member, though
      it is the calmest of X. B is a member through the day of its removal. The level is then that of A and C, as above.
    index: us-low-volatility-from-us-1000
    parameters: {reference.base_date: 2024-03-06, reference.size: 4, reference.core_rank: 4}
    tables:
      securities: "asset,sector\nA,X\nB,X\nC,Y\nD,Y\nE,X"
      removals: "date,asset\n2024-03-20,B"
      shares: |
        date,asset,shares,free_float
        2023-08-01,A,1000,100
        2023-08-01,B,1000,100
        2023-08-01,C,1000,100
        2023-08-01,D,1000,100
        2023-08-01,E,1,100
      prices:
        rows: |
          date,asset,close,volume
          2023-08-01,A,9,2000
          2023-08-01,B,7,2000
          2023-08-01,C,11,2000
          2023-08-01,D,14,2000
          2023-08-01,E,10,2000
          2024-03-01,A,10,2000
          2024-03-01,B,10,2000
          2024-03-01,C,10,2000
          2024-03-01,D,10,2000
          2024-03-01,E,10,2000
          2024-04-01,A,12,2000
          2024-04-01,C,10,2000
        held_until: 2024-04-01
    expect:
      member[A]: {2024-03-06: false, 2024-03-07: true}
      member[B]: {2024-03-20: true, 2024-03-21: false}
      member[E]: {2024-03-12: false}
      published: {2024-04-01: 110}
