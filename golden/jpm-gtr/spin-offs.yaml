index: jpm-gtr
parameters: {base_date: 2024-01-02}
tables:
  spin_offs: |
    date,asset,new_asset,ratio
    2024-01-03,JPM,NA,0.5

scenarios:
  - name: A spun-off company joins at its terms, and then has actions of its own
    derivation: >
      Model-derived from §4.4. 2 JPM bring 1 NA: 2 × 40 + 20 = 100. NA's dividend of 4 is reinvested in NA, at 20 / 16,
      and 2 × 40 + 1.25 × 24 = 110.
    tables:
      prices: |
        date,JPM,NA
        2024-01-02,50,
        2024-01-03,40,20
        2024-01-04,40,24
      dividends: |
        date,asset,amount
        2024-01-04,NA,4
    expect:
      shares[JPM]: {2024-01-04: 2}
      shares[NA]: {2024-01-02: 0, 2024-01-03: 1, 2024-01-04: 1.25}
      weight[JPM]: {2024-01-03: 0.8}
      weight[NA]: {2024-01-02: 0, 2024-01-03: 0.2}
      published: {2024-01-03: 100, 2024-01-04: 110}

  - name: Another company's stock is distributed, and added to what is held
    derivation: >
      Model-derived from §4.4. At 100, 100 buys 1 JPM. It brings 0.25 ON and 0.5 TRUE: 80 + 10 + 10 = 100. The next day
      it brings 0.25 ON again, and each TRUE brings 0.1 ON: 70 + 0.55 × 40 + 0.5 × 16 = 100.
    tables:
      prices: |
        date,JPM,ON,TRUE
        2024-01-02,100,40,
        2024-01-03,80,40,20
        2024-01-04,70,40,16
      spin_offs: |
        date,asset,new_asset,ratio
        2024-01-03,JPM,ON,0.25
        2024-01-03,JPM,TRUE,0.5
        2024-01-04,JPM,ON,0.25
        2024-01-04,TRUE,ON,0.1
    expect:
      shares[ON]: {2024-01-03: 0.25, 2024-01-04: 0.55}
      weight[TRUE]: {2024-01-04: 0.08}
      published: {2024-01-03: 100, 2024-01-04: 100}

  - name: A spin-off with a split and a dividend leaves the value whole
    derivation: >
      Model-derived. After the split p = 25, which falls by the dividend of 5 and by half of NA's 8, to 16. 2 shares
      become 4 × 25 / 20 = 5 and bring 2.5 NA: 5 × 16 + 2.5 × 8 = 100.
    tables:
      prices: |
        date,JPM,NA
        2024-01-02,50,
        2024-01-03,16,8
      splits: |
        date,asset,ratio
        2024-01-03,JPM,2
      dividends: |
        date,asset,amount
        2024-01-03,JPM,5
    expect:
      shares[NA]: {2024-01-03: 2.5}
      published: {2024-01-03: 100}

  - name: A spin-off waits for its parent's good close, through a split
    derivation: >
      Model-derived. JPM's stale 50 still includes NA, which is therefore not counted. The 2 shares that were entitled
      bring 1 NA, though they are 4 by then: 4 × 20 + 20 = 100.
    tables:
      prices: |
        date,JPM,NA
        2024-01-02,50,
        2024-01-03,,20
        2024-01-04,20,20
      splits: |
        date,asset,ratio
        2024-01-04,JPM,2
    expect:
      shares[NA]: {2024-01-03: 0, 2024-01-04: 1}
      published: {2024-01-03: 100, 2024-01-04: 100}

  - name: A spun-off company's stale close is noticed, but only once it is held
    derivation: Model-derived from §1.4. 2 JPM bring 0.5 NA on the 4th. On the 5th, 2 × 46 + 0.5 × 20 = 102.
    tables:
      prices: |
        date,JPM,NA
        2024-01-02,50,
        2024-01-03,50,
        2024-01-04,45,20
        2024-01-05,46,
      spin_offs: |
        date,asset,new_asset,ratio
        2024-01-04,JPM,NA,0.25
    expect:
      published: {2024-01-05: 102}
    notices: [2024-01-05 NA has no good close]

  - name: A spun-off company with no close is an error
    derivation: Model-derived. NA is held from the 3rd, and has no price to be valued at.
    tables:
      prices: |
        date,JPM,NA
        2024-01-02,50,
        2024-01-03,40,
        2024-01-04,40,20
    error: {code: missing-value, contains: [2024-01-03, NA]}
