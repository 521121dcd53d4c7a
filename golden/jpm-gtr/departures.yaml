index: jpm-gtr
parameters: {base_date: 2024-01-02}
tables:
  prices:
    rows: |
      date,JPM,NA,ON
      2024-01-02,50,,10
      2024-01-03,45,20,10
      2024-01-08,54,20,11
    held_until: 2024-01-09
  # From the 3rd the basket is 2 JPM, worth 90, and 0.5 NA, worth 10.
  spin_offs: |
    date,asset,new_asset,ratio
    2024-01-03,JPM,NA,0.25

scenarios:
  - name: A target is exchanged for the acquirer's shares after the close
    derivation: >
      Model-derived from §4.4. 2 JPM become 9 ON. On the 8th, 9 × 11 + 10 = 109; JPM's later closes play no part.
    tables:
      mergers: |
        date,asset,acquirer,ratio,cash
        2024-01-04,JPM,ON,4.5,
    expect:
      shares[JPM]: {2024-01-03: 2, 2024-01-04: 0, 2024-01-08: 0}
      shares[ON]: {2024-01-03: 0, 2024-01-04: 9, 2024-01-08: 9}
      published: {2024-01-04: 100, 2024-01-08: 109}
    notices: [2024-01-04 JPM leaves the basket]

  - name: An acquirer that is held adds the new shares to its own
    derivation: Model-derived from §4.4. 0.5 NA at 0.4 add 0.2 JPM, and 2.2 × 54 = 118.8.
    tables:
      mergers: |
        date,asset,acquirer,ratio
        2024-01-04,NA,JPM,0.4
    expect:
      published: {2024-01-04: 100, 2024-01-05: 99, 2024-01-08: 118.8}

  - name: Cash is spread over what remains, at the terms and not at the close
    derivation: Model-derived from §4.4. 0.5 NA at 36 pay 18, which raises JPM's 90 by a fifth, to 2.4 shares.
    tables:
      mergers: |
        date,asset,acquirer,ratio,cash
        2024-01-04,NA,,,36
    expect:
      shares[JPM]: {2024-01-04: 2.4}
      published: {2024-01-04: 100, 2024-01-05: 108}

  - name: Cash and stock together, dated on a Saturday
    derivation: >
      Model-derived from §4.4. After Monday's close 2 JPM become 4 ON and 54 in cash. What remains is worth
      4 × 11 + 10 = 54, so each holding doubles.
    tables:
      mergers: |
        date,asset,acquirer,ratio,cash
        2024-01-06,JPM,ON,2,27
    expect:
      shares[JPM]: {2024-01-05: 2, 2024-01-08: 0}
      shares[ON]: {2024-01-08: 8, 2024-01-09: 8}
      shares[NA]: {2024-01-08: 1}
      published: {2024-01-08: 118, 2024-01-09: 108}

  - name: An insolvency that pays nothing is a total loss
    derivation: Model-derived from §4.4. NA's 10 is lost, and JPM's 90 remains.
    tables:
      mergers: |
        date,asset,acquirer,ratio,cash
        2024-01-04,NA,,,0
    expect:
      shares[NA]: {2024-01-04: 0}
      published: {2024-01-04: 100, 2024-01-05: 90}

  - name: A delisted or nationalised stock leaves at its last good close
    derivation: >
      Model-derived from §4.4. NA is disrupted on the 8th, so it leaves at the 5th's 20. Its 10 is spread over JPM's
      108: 2 × 118 / 108 shares.
    tables:
      removals: |
        date,asset
        2024-01-07,NA
      disruptions: |
        date,asset
        2024-01-08,NA
    expect:
      shares[JPM]: {2024-01-05: 2, 2024-01-08: 2.1851851852, 2024-01-09: 2.1851851852}
      weight[NA]: {2024-01-05: 0.1, 2024-01-08: 0}
      published: {2024-01-09: 118}
    notices: [2024-01-08 NA leaves the basket]

  - name: A merger's terms prevail over a removal of the same day
    derivation: Model-derived from §4.4. 0.5 NA become 1 ON, and pay no cash besides.
    tables:
      mergers: |
        date,asset,acquirer,ratio
        2024-01-04,NA,ON,2
      removals: |
        date,asset
        2024-01-04,NA
    expect:
      shares[ON]: {2024-01-04: 1}
      published: {2024-01-05: 100}

  - name: The index goes on with a spun-off company alone
    derivation: Model-derived from §4.4. JPM's 90 is spread over NA's 10, so 0.5 shares become 5.
    tables:
      removals: |
        date,asset
        2024-01-04,JPM
    expect:
      shares[NA]: {2024-01-04: 5}
      published: {2024-01-08: 100}

  - name: With nothing left the index stops
    derivation: Model-derived from §4.4 and §5.4. JPM alone is held, and leaves after the close of the 3rd, at 2 × 45.
    tables:
      spin_offs: ""
      removals: |
        date,asset
        2024-01-03,JPM
    expect:
      published: {2024-01-03: 90, 2024-01-04: missing}
    stops: 2024-01-04

  - name: A cash offer for the only component stops the index too
    derivation: Model-derived from §4.4 and §5.4. There is nothing to spread the cash over.
    tables:
      spin_offs: ""
      mergers: |
        date,asset,acquirer,ratio,cash
        2024-01-05,JPM,ON,0,60
    stops: 2024-01-08

  - name: JPM cannot leave on the base date
    derivation: Model-derived from §2.2. The first basket is JPM at 100%, so it must be held after that close.
    tables:
      mergers: |
        date,asset,acquirer,ratio
        2024-01-02,JPM,ON,5
    error: {code: assertion, contains: [2024-01-02, cannot start the index]}

  - name: An acquirer that leaves on the same day is an error
    derivation: Model-derived from §4.4. The 9 ON would be neither held nor paid for.
    tables:
      mergers: |
        date,asset,acquirer,ratio
        2024-01-04,JPM,ON,4.5
      removals: |
        date,asset
        2024-01-04,ON
    error: {code: assertion, contains: ["2024-01-04, ON", The acquirer has left]}

  - name: An acquirer's split that still waits is an error
    derivation: Model-derived from §4.4. The 18 ON are shares after the split, which would then double them again.
    tables:
      mergers: |
        date,asset,acquirer,ratio
        2024-01-04,JPM,ON,9
      splits: |
        date,asset,ratio
        2024-01-04,ON,2
      disruptions: |
        date,asset
        2024-01-04,ON
    error: {code: assertion, contains: ["2024-01-04, ON", still waits]}

  - name: A target's dividend that still waits is an error
    derivation: Model-derived from §4.4. JPM never has another good close in the basket, so the dividend would be lost.
    tables:
      mergers: |
        date,asset,acquirer,ratio
        2024-01-04,JPM,ON,4
      dividends: |
        date,asset,amount
        2024-01-04,JPM,5
      disruptions: |
        date,asset
        2024-01-04,JPM
    error: {code: assertion, contains: ["2024-01-04, JPM", still waits]}
