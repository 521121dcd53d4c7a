# §3.1 and §4. The first Selection Date is 2024-03-12.
index: us-low-volatility
parameters: {base_date: 2024-03-15, min_universe: 1, min_returns: 1, volatility_days: 4}
tables:
  securities: |
    asset,sector
    A,X
    B,X
    C,X
  shares: |
    date,asset,shares
    2023-01-03,A,10000000
    2023-01-03,B,20000000
    2023-01-03,C,30000000

scenarios:
  - name: A rebalancing on a holiday moves forward, and the selection is three Calculation Days before it
    derivation: >
      Model-derived from §3.1. The third Friday of March 2008 was Good Friday, so the rebalancing is on Monday the 24th.
      Three days back are the 20th, 19th and 18th. June's third Friday is the 20th.
    parameters: {base_date: 2008-03-24}
    tables:
      prices: {rows: "date,A,B,C\n2008-03-03,10,10,10", held_until: 2008-06-24}
    expect:
      rebalancing_date: {2008-03-20: false, 2008-03-24: true, 2008-04-18: false, 2008-06-20: true}
      selection_date: {2008-03-17: false, 2008-03-18: true, 2008-03-19: false, 2008-06-17: true}

  - name: An unscheduled closure is a Calculation Day only on the literal calendar
    derivation: Model-derived from §3.1. The exchange was due to open on 2018-12-05, but did not.
    parameters: {base_date: 2018-12-21, count_scheduled_days: true}
    tables:
      prices: {rows: "date,A,B,C\n2018-12-03,10,10,10", held_until: 2018-12-24}
    expect:
      calendar: {2018-12-05: true, 2018-12-08: false}
      priced[A]: {2018-12-05: false}

  - name: Each test of a Universe Stock
    derivation: >
      Model-derived from §3.1. A and B pass: a last day of membership and a removal after that close still count. Each
      of the others fails the one test that its name gives.
    tables:
      prices:
        rows: |
          date,asset,close,volume
          2024-01-02,A,10,1
          2024-03-07,A,10,1
          2024-03-07,B,10,1
          2024-03-07,LEFT,10,1
          2024-03-07,REMOVED,10,1
          2024-03-07,NO_SECTOR,10,1
          2024-03-07,IN_CAD,10,1
          2024-03-07,NO_VOLUME,10,
          2024-03-07,NO_SHARES,10,1
          2024-03-07,DISRUPTED,10,1
          2024-03-07,SUSPENDED,10,1
        held_until: 2024-03-15
      securities: |
        asset,sector,currency
        A,X,USD
        B,X,
        LEFT,X,
        REMOVED,X,
        IN_CAD,X,CAD
        NO_VOLUME,X,
        NO_SHARES,X,
        DISRUPTED,X,
        SUSPENDED,X,
      shares: |
        date,A,B,LEFT,REMOVED,NO_SECTOR,IN_CAD,NO_VOLUME,DISRUPTED,SUSPENDED
        2024-03-07,1,1,1,1,1,1,1,1,1
      members: |
        asset,start,end
        A,2024-01-02,2024-03-12
        B,2024-03-12,
        LEFT,2024-01-02,2024-03-11
        REMOVED,2024-01-02,
        NO_SECTOR,2024-01-02,
        IN_CAD,2024-01-02,
        NO_VOLUME,2024-01-02,
        NO_SHARES,2024-01-02,
        DISRUPTED,2024-01-02,
        SUSPENDED,2024-01-02,
      removals: "date,asset\n2024-03-11,REMOVED\n2024-03-12,B"
      disruptions: "date,asset\n2024-03-12,DISRUPTED"
      suspensions: "date,asset\n2024-03-12,SUSPENDED"
    expect:
      universe[A]: {2024-03-12: true}
      universe[B]: {2024-03-12: true}
      universe[LEFT]: {2024-03-12: false}
      universe[REMOVED]: {2024-03-12: false}
      universe[NO_SECTOR]: {2024-03-12: false}
      universe[IN_CAD]: {2024-03-12: false}
      universe[NO_VOLUME]: {2024-03-12: false}
      universe[NO_SHARES]: {2024-03-12: false}
      universe[DISRUPTED]: {2024-03-12: false}
      universe[SUSPENDED]: {2024-03-12: false}

  - name: A stock needs sixty returns
    derivation: >
      Model-derived from §4.3. From 2023-12-13 to 2024-03-12 there are 12 + 21 + 20 + 8 = 61 closes, so D reaches 60.
    parameters: {min_returns: 60, volatility_days: 100}
    tables:
      prices: {rows: "date,asset,close,volume\n2023-11-01,B,10,1\n2023-12-13,A,10,1", held_until: 2024-03-15}
    expect:
      universe_stock[A]: {2024-03-11: false, 2024-03-12: true}

  - name: One day with a volume is enough, for thirty calendar days
    derivation: Model-derived from §4.1. The period that ends on 14 March excludes 13 February, the only such day.
    tables:
      prices:
        rows: "date,asset,close,volume\n2024-01-02,A,10,\n2024-02-13,A,10,5\n2024-02-14,A,10,"
        held_until: 2024-03-15
    expect:
      universe_stock[A]: {2024-03-13: true, 2024-03-14: false}

  - name: Liquidity, capitalization and the weight limits that follow from them
    derivation: >
      Model-derived from §4.1, §4.2, §4.4 to §4.6 and §5.7. Without the days outside the period, the disrupted day and
      the day with no volume, A trades 1,000, 2,000 and 6,000: median 2,000. B's median of 200 and 600 is 400. C has no
      volume and is out. The universe is worth 100 + 400 million, and 0.10% of that is 500,000. The deltas are 0.4% and
      0.08%, the maximum weights four times those, and the sector's is 0.65% + 0.32%.
    tables:
      prices: |
        date,asset,close,volume
        2024-01-02,A,10,9000
        2024-02-09,A,10,9000
        2024-02-12,A,10,100
        2024-02-20,A,8,250
        2024-03-01,A,10,5000
        2024-03-11,A,10,
        2024-03-12,A,10,600
        2024-03-11,B,20,10
        2024-03-12,B,20,30
        2024-03-12,C,20,
        2024-03-15,C,20,
      disruptions: "date,asset\n2024-03-01,A"
    expect:
      trading_estimate[A]: {2024-03-12: 2000}
      trading_estimate[B]: {2024-03-12: 400}
      capitalization[B]: {2024-03-12: 400000000}
      universe_capitalization: {2024-03-12: 500000000}
      stock_delta_weight[A]: {2024-03-12: 0.004}
      stock_max_weight[B]: {2024-03-12: 0.0032}
      maximum_sector_weight[X]: {2024-03-12: 0.0097}

  - name: The volatility score uses total returns between good closes inside the period
    derivation: >
      Model-derived from §4.3, with a period of 6 to 12 March. A's good closes give the ratios 1.1, 0.9 (across the
      disruption and the split) and 1 (the dividend), so D = 3. B's give 1.2 and 1.1; its move from 4 March starts
      outside the period. The score is the population standard deviation of the logarithms, times the root of 252. C
      never moves.
    parameters: {volatility_days: 7}
    override: evaluation_day[t] = t
    tables:
      prices: |
        date,A,B,C
        2024-03-04,40,70,10
        2024-03-05,50,,10
        2024-03-06,100,,10
        2024-03-07,110,100,10
        2024-03-08,150,120,10
        2024-03-11,49.5,,10
        2024-03-12,48.5,132,10
        2024-03-15,48.5,132,10
      disruptions: "date,asset\n2024-03-08,A"
      splits: "date,asset,ratio\n2024-03-11,A,2"
      dividends: "date,asset,amount\n2024-03-12,A,1"
    expect:
      volatility_score[A]: {2024-03-12: 1.301038318512}
      volatility_score[B]: {2024-03-12: 0.690631394244}
      volatility_score[C]: {2024-03-12: 0}
      log_return[A]: {2024-03-08: 0}
      last_priced_day[B]: {2024-03-06: 2024-03-04, 2024-03-11: 2024-03-08}

  - name: A sector needs ten Universe Stocks, and has a median and an 80th percentile
    derivation: >
      Model-derived from §3.1, §4.7 and §5.1. X has the scores 1 to 10: the median is 5.5, and the percentile lies at
      rank 1 + 0.8 × 9 = 8.2. Y has 11 to 19, since T is not a Universe Stock: nine stocks, with the percentile at rank
      7.4.
    override: |
      universe[t, i in stock] on selection_date = i != "T"
      volatility_score[t, i in stock] on selection_date = close[t, i]
    tables:
      prices:
        rows: |
          date,A,B,C,D,E,F,G,H,I,J,K,L,M,N,O,P,Q,R,S,T
          2024-03-12,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20
        held_until: 2024-03-15
      securities: "asset,sector\nA,X\nB,X\nC,X\nD,X\nE,X\nF,X\nG,X\nH,X\nI,X\nJ,X\n\
        K,Y\nL,Y\nM,Y\nN,Y\nO,Y\nP,Y\nQ,Y\nR,Y\nS,Y\nT,Y"
    expect:
      eligible_sector[X]: {2024-03-12: true}
      eligible_sector[Y]: {2024-03-12: false}
      median_score[X]: {2024-03-12: 5.5}
      percentile_score[X]: {2024-03-12: 8.2}
      percentile_score[Y]: {2024-03-12: 17.4}

  - name: With too few stocks, every statistic comes from the latest day that had enough
    derivation: >
      Model-derived from §4.9. B's last close is on 7 March, so that day is used, and C, which starts later, is out. The
      thirty days then exclude 6 February: A trades 1,000 and 3,600, median 2,300. It is worth 10 million × 12. Its
      ratios in the 31 days to that day are 1 and 1.2, so its score is ln(1.2) / 2 times the root of 252.
    parameters: {min_universe: 2, volatility_days: 31}
    tables:
      prices: |
        date,asset,close,volume
        2024-01-02,A,10,9000
        2024-02-06,A,10,9000
        2024-02-07,A,10,100
        2024-03-07,A,12,300
        2024-03-15,A,15,300
        2024-03-06,B,20,10
        2024-03-07,B,20,10
        2024-03-11,C,20,10
        2024-03-12,C,20,10
    expect:
      evaluation_day: {2024-03-06: missing, 2024-03-08: 2024-03-07, 2024-03-12: 2024-03-07}
      selection_disrupted: {2024-03-12: false}
      universe[B]: {2024-03-12: true}
      universe[C]: {2024-03-12: false}
      trading_estimate[A]: {2024-03-12: 2300}
      capitalization[A]: {2024-03-12: 120000000}
      volatility_score[A]: {2024-03-12: 1.447132493769}
