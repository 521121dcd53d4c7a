# The small libraries. Each scenario names its own.
index: lib/company-data
tables:
  prices:
    rows: |
      date,NA,ON
      2025-01-03,50,
      2025-01-06,,
      2025-01-07,51,10
    held_until: 2025-01-13

scenarios:
  - name: The data has started from the first close of any asset, and share counts are carried forward
    derivation: Model-derived. NA alone closes on the 3rd, and nothing on the 6th. Saturday's count holds from Monday.
    tables:
      shares: |
        date,asset,shares
        2025-01-02,NA,1000
        2025-01-04,NA,1200
    expect:
      data_started: {2025-01-02: false, 2025-01-03: true, 2025-01-06: true}
      shares_outstanding[NA]: {2025-01-03: 1000, 2025-01-06: 1200}

  - name: A volume is not carried forward
    derivation: Model-derived. A volume of 0 is a value, and an empty cell is not.
    tables:
      prices: |
        date,asset,close,volume
        2025-01-02,NA,50,0
        2025-01-03,NA,50,
    expect:
      volume[NA]: {2025-01-02: 0, 2025-01-03: missing}

  - name: An estimate holds for its day, and does not replace the close by itself
    index: lib/estimates
    derivation: Model-derived. The agent estimates 45 on the 6th; the price stays at the last good close, 50.
    tables:
      estimates: |
        date,asset,close
        2025-01-06,NA,45
    expect:
      estimate[NA]: {2025-01-06: 45, 2025-01-07: missing}
      price[NA]: {2025-01-06: 50}

  - name: A rate is in percent, and is the last one published
    index: lib/fed-funds
    derivation: Model-derived. 4.5 is 0.045, and stands through an empty cell and a weekend. There is none before it.
    tables:
      rates: |
        date,fed_funds
        2025-01-02,4.5
        2025-01-03,
        2025-01-07,-0.25
    expect:
      fed_funds: {2025-01-01: missing, 2025-01-03: 0.045, 2025-01-06: 0.045, 2025-01-07: -0.0025}

  - name: A rate that looks like a fraction is doubted
    index: lib/fed-funds
    derivation: Model-derived. 0.0425 is under 0.2 and has more than two decimals, so it was probably meant as 4.25%.
    tables:
      rates: |
        date,fed_funds
        2025-01-02,0.07
        2025-01-03,0.0425
    notices: ["2025-01-03: The federal funds rate is 0.0425%"]

  - name: A spell of membership includes both ends, and may be open
    index: lib/reference-index
    derivation: Model-derived. NA is a member from the 6th to the 7th and again from the 10th. ON has no spell.
    to: 2025-01-13
    tables:
      members: |
        asset,start,end
        NA,2025-01-06,2025-01-07
        NA,2025-01-10,
    expect:
      member[NA]: {2025-01-03: false, 2025-01-06: true, 2025-01-07: true, 2025-01-08: false, 2025-01-13: true}
      member[ON]: {2025-01-07: false}

  - name: Without a table of members every asset is one
    index: lib/reference-index
    derivation: Model-derived from the default for an absent table.
    to: 2025-01-13
    expect:
      member[ON]: {2025-01-07: true}

  - name: A removal lasts, needs no close, and waits for an index day
    index: lib/removals
    derivation: >
      Model-derived. NA is removed on Saturday, so it leaves after Monday's close, though it has none. It is gone from
      Tuesday on. ON stays until the 13th.
    to: 2025-01-13
    override: gone[t, i in asset] = removed_before(t, i)
    tables:
      removals: |
        date,asset
        2025-01-04,NA
        2025-01-13,ON
    expect:
      removed[ON]: {2025-01-10: false, 2025-01-13: true}
      removed[NA]: {2025-01-06: true, 2025-01-13: true}
      gone[NA]: {2025-01-06: false, 2025-01-07: true}
      gone[ON]: {2025-01-13: false}

  - name: An unscheduled closure is not counted
    index: lib/scheduled-days
    derivation: Model-derived. The exchange did not open on 2025-01-09, so the day before the 10th is the 8th.
    to: 2025-01-13
    override: &previous previous_day[t] = previous_exchange_day(t)
    expect:
      previous_day: {2025-01-10: 2025-01-08, 2025-01-13: 2025-01-10}

  - name: On the literal calendar it is counted, as a disrupted day, and a holiday is not
    index: lib/scheduled-days
    derivation: Model-derived. The exchange was scheduled to open on 2025-01-09, but not on New Year's Day.
    parameters: {count_scheduled_days: true}
    to: 2025-01-13
    override: *previous
    expect:
      previous_day: {2025-01-02: 2024-12-31, 2025-01-10: 2025-01-09}
      priced[NA]: {2025-01-09: false}
