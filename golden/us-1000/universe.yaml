# The Index Universe, nationality and security types. The Selection Day is 2024-02-07.
index: us-1000
parameters: {base_date: 2024-03-06}

scenarios:
  - name: The index is of 1,000 companies, with a core of 850 and a buffer to 1,200
    derivation: Model-derived, by reading the summary. The other scenarios shrink these.
    tables:
      prices: "date,A\n2024-03-06,10"
    expect: {size: 1000, core_rank: 850, buffer_rank: 1200}

  - name: Averages and volumes run over one and six months, or since the first price
    derivation: >
      Model-derived. The month from 8 January has 22 index days, and the six months from 8 August have 127. A trades
      1,000 shares at 10 on 105 of them, and 3,000 at 20 on 21; its disrupted day counts as nothing. B has traded only
      on the 22.
    tables:
      prices:
        rows: |
          date,asset,close,volume
          2023-08-01,A,10,1000
          2024-01-08,A,20,3000
          2024-01-08,B,10,500
        held_until: 2024-03-06
      disruptions: "date,asset\n2024-01-10,A"
    expect:
      volume_traded[A, one_month]: {2024-02-07: 63000}
      volume_traded[A, six_month]: {2024-02-07: 168000}
      value_traded[A, one_month]: {2024-02-07: 57272.727272727272}
      value_traded[A, six_month]: {2024-02-07: 18188.976377952757}
      value_traded[B, six_month]: {2024-02-07: 5000}

  - name: Trading days, non-trading days and new listings are counted over three months
    derivation: >
      Model-derived. The period runs from 8 November and has 16 + 20 + 21 + 5 = 62 index days. A has no volume on the
      7th, which is outside it, and then a zero volume, an empty one and no row. B's first price is on the 7th and C's
      on the 8th, so only C is new. D has 20 days from 10 January, and the days before its listing do not count against
      it.
    tables:
      prices:
        rows: |
          date,asset,close,volume
          2023-08-01,A,10,1
          2023-11-07,A,10,0
          2023-11-07,B,10,1
          2023-11-08,A,10,0
          2023-11-08,C,10,1
          2023-11-09,A,10,
          2023-11-10,C,10,1
          2023-11-13,A,10,1
          2024-01-10,A,10,1
          2024-01-10,D,10,1
        held_until: 2024-03-06
    expect:
      non_trading_days[A]: {2024-02-07: 3}
      trading_days[A]: {2024-02-07: 59}
      listing_date[D]: {2024-01-09: missing, 2024-01-11: 2024-01-10}
      newly_listed[B]: {2024-02-07: false}
      newly_listed[C]: {2024-02-07: true}
      non_trading_days[D]: {2024-02-07: 0}
      trading_days[D]: {2024-02-07: 20}

  - name: The thresholds for a new component
    derivation: >
      Model-derived. A meets each threshold exactly, and B to G each miss one. H is a new listing with just 20 trading
      days; I has 19, J has a non-trading day, and K has too little value traded.
    override: &thresholds |
      input value_1[asset in stock] from securities
      input value_6[asset in stock] from securities
      input volume_1[asset in stock] from securities
      input volume_6[asset in stock] from securities
      input floating[asset in stock] in percent from securities
      input idle[asset in stock] from securities
      input age[asset in stock] from securities, default 60
      input held[asset in stock] from securities, default 0
      value_traded[t, i in stock, n in period] on selection_day =
          (| value_1[i] if n = "one_month" | value_6[i] otherwise)
      volume_traded[t, i in stock, n in period] on selection_day =
          (| volume_1[i] if n = "one_month" | volume_6[i] otherwise)
      free_float[t, i in stock] = floating[i]
      non_trading_days[t, i in stock] on selection_day = idle[i]
      trading_days[t, i in stock] on selection_day = age[i]
      newly_listed[t, i in stock] on selection_day = age[i] < 60
      current[t, i in stock] on selection_day = held[i] = 1
    tables:
      prices: "date,A,B,C,D,E,F,G,H,I,J,K\n2024-03-06,1,1,1,1,1,1,1,1,1,1,1"
      securities: |
        asset,value_1,value_6,volume_1,volume_6,floating,idle,age
        A,10000,10000,10000,60000,10,9,
        B,9999,10000,10000,60000,10,9,
        C,10000,9999,10000,60000,10,9,
        D,10000,10000,9999,60000,10,9,
        E,10000,10000,10000,59999,10,9,
        F,10000,10000,10000,60000,9.9,9,
        G,10000,10000,10000,60000,10,10,
        H,10000,10000,10000,60000,10,0,20
        I,10000,10000,10000,60000,10,0,19
        J,10000,10000,10000,60000,10,1,20
        K,9999,10000,10000,60000,10,0,20
    expect:
      tradable[A]: {2024-02-07: true}
      tradable[B]: {2024-02-07: false}
      tradable[C]: {2024-02-07: false}
      tradable[D]: {2024-02-07: false}
      tradable[E]: {2024-02-07: false}
      tradable[F]: {2024-02-07: false}
      tradable[G]: {2024-02-07: false}
      tradable[H]: {2024-02-07: true}
      tradable[I]: {2024-02-07: false}
      tradable[J]: {2024-02-07: false}
      tradable[K]: {2024-02-07: false}

  - name: The lower thresholds for a current component
    derivation: >
      Model-derived. A meets each threshold exactly, and B to G each miss one. H is spared the new listings' tests.
    override: *thresholds
    tables:
      prices: "date,A,B,C,D,E,F,G,H\n2024-03-06,1,1,1,1,1,1,1,1"
      securities: |
        asset,value_1,value_6,volume_1,volume_6,floating,idle,age,held
        A,7500,7500,7500,45000,7.5,9,,1
        B,7499,7500,7500,45000,7.5,9,,1
        C,7500,7499,7500,45000,7.5,9,,1
        D,7500,7500,7499,45000,7.5,9,,1
        E,7500,7500,7500,44999,7.5,9,,1
        F,7500,7500,7500,45000,7.4,9,,1
        G,7500,7500,7500,45000,7.5,10,,1
        H,7500,7500,7500,45000,7.5,9,19,1
    expect:
      tradable[A]: {2024-02-07: true}
      tradable[B]: {2024-02-07: false}
      tradable[C]: {2024-02-07: false}
      tradable[D]: {2024-02-07: false}
      tradable[E]: {2024-02-07: false}
      tradable[F]: {2024-02-07: false}
      tradable[G]: {2024-02-07: false}
      tradable[H]: {2024-02-07: true}

  - name: The universe needs an eligible exchange, a share count and a good close
    derivation: >
      Model-derived. A to C are on eligible exchanges, by name, by code and by default. D trades over the counter, E has
      no share count, F is disrupted, G leaves after that close, and H is not tradable. `members` plays no part.
    override: tradable[t, i in stock] on selection_day = i != "H"
    tables:
      prices: {rows: "date,A,B,C,D,E,F,G,H\n2024-02-07,1,1,1,1,1,1,1,1", held_until: 2024-03-06}
      securities: "asset,exchange\nA,NYSE Arca\nB,XNAS\nD,OTCM"
      shares: "date,A,B,C,D,F,G,H\n2024-01-02,1,1,1,1,1,1,1"
      disruptions: "date,asset\n2024-02-07,F"
      removals: "date,asset\n2024-02-07,G"
      members: "asset,start,end\nD,2024-01-02,"
    expect:
      universe[A]: {2024-02-07: true}
      universe[B]: {2024-02-07: true}
      universe[C]: {2024-02-07: true}
      universe[D]: {2024-02-07: false}
      universe[E]: {2024-02-07: false}
      universe[F]: {2024-02-07: false}
      universe[G]: {2024-02-07: false}
      universe[H]: {2024-02-07: false}

  - name: Nationality and security type
    derivation: >
      Model-derived. A is listed and domiciled in the US, whatever else is true of it, and B in Canada. For C and D
      those differ, and incorporation and risk agree. E and F are assigned by the administrator. G and H are eligible
      types and I is not, so its nationality is never asked. J is outside the universe.
    override: universe[t, i in stock] on selection_day = i != "J"
    tables:
      prices: "date,A,B,C,D,E,F,G,H,I,J\n2024-03-06,1,1,1,1,1,1,1,1,1,1"
      securities: |
        asset,listing_country,domicile,incorporation,country_of_risk,country,security_type
        A,US,US,KY,KY,,
        B,CA,CA,US,US,,
        C,US,IE,US,US,,
        D,US,CN,CN,CN,,
        E,US,IE,IE,US,US,
        F,US,US,,,IL,
        G,,,,,,REIT
        H,,,,,,Tracking Stock
        I,US,GB,,,,preferred stock
    expect:
      country[D]: CN
      investable[A]: {2024-02-07: true}
      investable[B]: {2024-02-07: false}
      investable[C]: {2024-02-07: true}
      investable[D]: {2024-02-07: false}
      investable[E]: {2024-02-07: true}
      investable[F]: {2024-02-07: false}
      investable[G]: {2024-02-07: true}
      investable[H]: {2024-02-07: true}
      investable[I]: {2024-02-07: false}
      investable[J]: {2024-02-07: false}

  - name: A nationality that takes judgement must be given
    derivation: >
      Model-derived. Listing and domicile differ, and so do incorporation and risk; the summary has no rule for that.
    tables:
      prices: {rows: "date,asset,close,volume\n2023-08-01,A,10,2000", held_until: 2024-03-06}
      shares: "date,asset,shares,free_float\n2023-08-01,A,100,100"
      securities: "asset,domicile,incorporation,country_of_risk\nA,IE,IE,US"
    error: {code: rule-failed, contains: [The nationality of A]}
