# Appendix II. Snapshot j of 2024-01-19 is 10,200 - j minutes from the expiry. The rate is zero unless one is given.
# With the forward on a strike K and no interest, a price p at m minutes from the expiry has the volatility
# V(p, m) = 2 N⁻¹((1 + p / K) / 2) / √(m / 525,600).
index: defined-volatility
parameters: {first_date: 2024-01-19, base_date: 2024-01-19}
tables:
  prices: |
    date,asset,close,twap
    2024-01-19,FUTURES_3DAY,101,100
  treasury: |
    date,tenor_days,yield
    2024-01-18,30,0
    2024-01-18,60,0

scenarios:
  - name: A volatility is recovered from prices made with it
    derivation: >
      Model-derived from Appendix II. The prices are Black's, divided by the future value 1.025^(2T), for a forward of
      5002 and 20% at 14:01. They stand for the whole window while T shrinks, so the mean is a little higher; it comes
      from a separate root finder. The close is 1% above the TWAP.
    tables:
      treasury: |
        date,tenor_days,yield
        2024-01-18,30,5
        2024-01-18,60,5
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,56.5335010431,56.5335010431
        2024-01-19 14:00:00,2024-01-26,5000,P,54.5354167153,54.5354167153
        2024-01-19 14:00:00,2024-01-26,5010,C,51.6795009207,51.6795009207
        2024-01-19 14:00:00,2024-01-26,5010,P,59.6718382319,59.6718382319
    expect:
      continuous_rate: {2024-01-19: 0.049385225181}
      years[1]: {2024-01-19: 0.019404490107}
      future_value[1]: {2024-01-19: 1.000958754425}
      parity_strike[1]: {2024-01-19: 5000}
      forward[1]: {2024-01-19: 5002}
      snapshot_volatility[1]: {2024-01-19: 0.2}
      implied_volatility: {2024-01-19: 0.20014210385}
      level: {2024-01-19: 1012.4911248154}

  - name: Four volatilities are averaged at each strike, and weighted by nearness to the forward
    derivation: >
      Model-derived from Appendix II. For a forward of 5002 at 14:01, the prices at 5000 are made with 19% and 21% on
      both sides. Those at 5010 are made with 23% and 24% for the call, and 25% and 28% for the put. So the snapshot is
      0.8 × 20% + 0.2 × 25%. The outer strikes play no part.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,4990,C,70,71
        2024-01-19 14:00:00,2024-01-26,4990,P,50,51
        2024-01-19 14:00:00,2024-01-26,5000,C,53.8090718596,59.3663354556
        2024-01-19 14:00:00,2024-01-26,5000,P,51.8090718596,57.3663354556
        2024-01-19 14:00:00,2024-01-26,5010,C,60.0620815855,62.8403612957
        2024-01-19 14:00:00,2024-01-26,5010,P,73.6188736366,81.9555091871
        2024-01-19 14:00:00,2024-01-26,5020,C,40,41
        2024-01-19 14:00:00,2024-01-26,5020,P,70,71
    expect:
      lower_strike[1]: {2024-01-19: 5000}
      upper_strike[1]: {2024-01-19: 5010}
      snapshot_volatility[1]: {2024-01-19: 0.21}

  - name: A forward exactly on a strike takes that strike's volatility
    derivation: >
      Model-derived from our reading of the 0/0. The mids at 5000 are equal, so the forward is 5000, and the snapshot is
      the mean of V(49), V(51), V(48) and V(52) at 10,199 minutes.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,4990,C,65,66
        2024-01-19 14:00:00,2024-01-26,4990,P,55,56
        2024-01-19 14:00:00,2024-01-26,5000,C,49,51
        2024-01-19 14:00:00,2024-01-26,5000,P,48,52
        2024-01-19 14:00:00,2024-01-26,5010,C,55,56
        2024-01-19 14:00:00,2024-01-26,5010,P,65,66
    expect:
      lower_strike[1]: {2024-01-19: 5000}
      upper_strike[1]: {2024-01-19: 5000}
      snapshot_volatility[1]: {2024-01-19: 0.179949324597}

  - name: A snapshot has the last quotes strictly before its minute
    derivation: >
      Model-derived from Appendix II. The price of 60 arrives at 14:10:00, so it is first seen at 14:11, and that of
      14:30:00 is never seen. The mean is over V(50, 10200 - j) for j = 1 to 10, and V(60, 10200 - j) for j = 11 to 30.
      Another expiry is ignored.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 09:45:00,2024-01-26,5000,C,50,50
        2024-01-19 09:45:00,2024-01-26,5000,P,50,50
        2024-01-19 14:05:00,2024-01-24,5000,C,20,20
        2024-01-19 14:05:00,2024-01-24,5000,P,20,20
        2024-01-19 14:10:00,2024-01-26,5000,C,60,60
        2024-01-19 14:10:00,2024-01-26,5000,P,60,60
        2024-01-19 14:30:00,2024-01-26,5000,C,90,90
        2024-01-19 14:30:00,2024-01-26,5000,P,90,90
    expect:
      snapshot_volatility[10]: {2024-01-19: 0.180028760234}
      snapshot_volatility[11]: {2024-01-19: 0.21604760231}
      average_volatility: {2024-01-19: 0.204095287736}

  - name: A strike counts only with four quotes above zero on that day
    derivation: >
      Model-derived from our reading. 5000 has a bid of zero, 5002 an ask of zero, 5004 no put, and 5006 only the day
      before's quotes. Of the rest, 4990 has the smaller difference, 13 against 17, and gives a forward of 5003.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,4990,C,60,62
        2024-01-19 14:00:00,2024-01-26,4990,P,47,49
        2024-01-19 14:00:00,2024-01-26,5000,C,53,55
        2024-01-19 14:00:00,2024-01-26,5000,P,0,108
        2024-01-19 14:00:00,2024-01-26,5002,C,52,54
        2024-01-19 14:00:00,2024-01-26,5002,P,52,0
        2024-01-19 14:00:00,2024-01-26,5004,C,51,53
        2024-01-18 15:00:00,2024-01-26,5006,C,50,52
        2024-01-18 15:00:00,2024-01-26,5006,P,50,52
        2024-01-19 14:00:00,2024-01-26,5020,C,44,46
        2024-01-19 14:00:00,2024-01-26,5020,P,61,63
    expect:
      parity_strike[1]: {2024-01-19: 4990}
      forward[1]: {2024-01-19: 5003}
      lower_strike[1]: {2024-01-19: 4990}
      upper_strike[1]: {2024-01-19: 5020}

  - name: Quotes below one point count
    derivation: >
      Model-derived from our reading, which asks only that they be above zero. The forward is 10 + (0.25 - 0.15).
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,10,C,0.2,0.3
        2024-01-19 14:00:00,2024-01-26,10,P,0.1,0.2
    expect:
      forward[1]: {2024-01-19: 10.1}

  - name: A tie for the parity strike goes to the lower one
    derivation: >
      Model-derived from our reading. The differences are both 4.9, though in floating point the upper one is smaller by
      7e-15. The forward is 5000 + 4.9, where the upper strike would give 5005.1.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,55.1,55.3
        2024-01-19 14:00:00,2024-01-26,5000,P,50.2,50.4
        2024-01-19 14:00:00,2024-01-26,5010,C,50.0,50.2
        2024-01-19 14:00:00,2024-01-26,5010,P,54.9,55.1
    expect:
      parity_strike[1]: {2024-01-19: 5000}
      forward[1]: {2024-01-19: 5004.9}

  - name: A day's given volatility is preferred to its quotes
    derivation: >
      Model-derived from our reading. The quotes are crossed, and are never looked at. The leverage is 25% / 10%.
    tables:
      implied_vols: |
        date,implied_vol
        2024-01-19,10
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,51,49
        2024-01-19 14:00:00,2024-01-26,5000,P,51,49
    expect:
      quote_day: {2024-01-19: false}
      leverage: {2024-01-19: 2.5}
      published: {2024-01-19: 1000}

  - name: The rate is extended in a straight line from the latest curve before the day
    derivation: >
      Model-derived from Appendix II and our reading of the spline. Through 5%, 5.6% and 5% at 30, 60 and 90 days, a
      natural spline has a slope of 1.5 × 0.6 / 30 = 0.03 a day at its start. At 7 days that gives 5 - 23 × 0.03. The
      day's own curve is too late.
    tables:
      treasury: |
        date,tenor_days,yield
        2024-01-16,30,1
        2024-01-16,45,1
        2024-01-17,30,5
        2024-01-17,60,5.6
        2024-01-17,90,5
        2024-01-19,30,9
        2024-01-19,60,9
    expect:
      risk_free_rate: {2024-01-19: 0.0431}

  - name: The rate between two tenors is on the spline
    derivation: >
      Model-derived from Appendix II. Through 4%, 5% and 4% at 1, 13 and 25 days, a natural spline is 4 + 1.5 x - 0.5 x³
      on its first piece, and 7 days is x = 0.5.
    tables:
      treasury: |
        date,tenor_days,yield
        2024-01-18,1,4
        2024-01-18,13,5
        2024-01-18,25,4
    expect:
      risk_free_rate: {2024-01-19: 0.046875}

  - name: The maturity before Good Friday is Thursday, and that Thursday's is eight days away
    derivation: >
      Model-derived from Appendix II. From 14:01 to 16:00 is 119 minutes, plus six and eight days.
    parameters: {first_date: 2024-03-22, base_date: 2024-03-22}
    to: 2024-03-28
    expect:
      maturity: {2024-03-22: 2024-03-28, 2024-03-28: 2024-04-05}
      years[1]: {2024-03-22: 0.016664764079, 2024-03-28: 0.022144216134}

  - name: A postponed rebalancing takes the Friday of its own week
    derivation: >
      Model-derived from Rebalancing and Appendix II. From Monday 14:01 that is four days and 119 minutes.
    tables:
      disruptions: |
        date,asset
        2024-01-26,
    to: 2024-01-29
    expect:
      maturity: {2024-01-29: 2024-02-02}
      years[1]: {2024-01-29: 0.011185312024}

  - name: The day after Thanksgiving settles at 13:00, and has its snapshots from 11:01
    derivation: >
      Model-derived from Appendix II. From 14:01 on 11-22 to 13:00 on 11-29 is seven days less 61 minutes. From 11:01 on
      11-29 to 16:00 on 12-06 is seven days and 299 minutes. The price of 60 at 11:29:30 is seen by the last snapshot
      alone: V(50, 10351), V(60, 10350).
    parameters: {first_date: 2024-11-22, base_date: 2024-11-22}
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-11-29 11:00:00,2024-12-06,5000,C,50,50
        2024-11-29 11:00:00,2024-12-06,5000,P,50,50
        2024-11-29 11:29:30,2024-12-06,5000,C,60,60
        2024-11-29 11:29:30,2024-12-06,5000,P,60,60
    to: 2024-11-29
    expect:
      years[1]: {2024-11-22: 0.019062024353, 2024-11-29: 0.01974695586}
      snapshot_volatility[29]: {2024-11-29: 0.178623184798}
      snapshot_volatility[30]: {2024-11-29: 0.214360645971}

  - name: Quotes with offsets are read on New York's clock in the week when it changes
    derivation: >
      Model-derived from Appendix II. 14:00 in New York is 18:00 UTC on 11-01, and 19:00 UTC on 11-08. On the clock both
      weeks have 10,199 minutes, so each day's first snapshot is V(50, 10199), and the price of 60 is an hour too late.
    parameters: {first_date: 2024-11-01, base_date: 2024-11-01}
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-11-01T18:00:00Z,2024-11-08,5000,C,50,50
        2024-11-01T18:00:00Z,2024-11-08,5000,P,50,50
        2024-11-01T19:00:00Z,2024-11-08,5000,C,60,60
        2024-11-01T19:00:00Z,2024-11-08,5000,P,60,60
        2024-11-08T13:00:00-06:00,2024-11-15,5000,C,50,50
        2024-11-08T13:00:00-06:00,2024-11-15,5000,P,50,50
        2024-11-08T20:00:00Z,2024-11-15,5000,C,60,60
        2024-11-08T20:00:00Z,2024-11-15,5000,P,60,60
    to: 2024-11-08
    expect:
      snapshot_volatility[1]: {2024-11-01: 0.179949310462, 2024-11-08: 0.179949310462}

  - name: Elapsed minutes are sixty fewer when the clocks go forward, and sixty more when they go back
    derivation: >
      Model-derived from the other reading of Act(t, T). The weeks have 10,139, 10,199 and 10,259 minutes.
    parameters: {first_date: 2024-03-08, base_date: 2024-03-08, count_elapsed_minutes: true}
    to: 2024-11-01
    expect:
      years[1]: {2024-03-08: 0.019290334855, 2024-03-15: 0.019404490107, 2024-11-01: 0.019518645358}
