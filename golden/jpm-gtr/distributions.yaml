index: jpm-gtr
parameters: {base_date: 2024-01-02}

scenarios:
  - name: A dividend is reinvested at the previous close less the dividend
    derivation: >
      Model-derived from §4.1. 100 buys 2 shares at 50. A dividend of 1 multiplies them by 50 / 49, so a close of 49
      leaves the level at 100, and a close of 53.9 gives 100 / 49 × 53.9 = 110.
    tables:
      prices:
        rows: |
          date,JPM
          2024-01-02,50
          2024-01-04,49
          2024-01-08,53.9
        held_until: 2024-01-09
      dividends: |
        date,asset,amount
        2024-01-04,JPM,1
    expect:
      shares[JPM]: {2024-01-02: 2, 2024-01-04: 2.0408163265}
      published: {2024-01-03: 100, 2024-01-05: 100, 2024-01-06: missing, 2024-01-09: 110}

  - name: A dividend as large as the previous close is an error
    derivation: Model-derived. The factor 50 / (50 - 50) has no value.
    tables:
      prices: |
        date,asset,close
        2024-01-02,JPM,50
        2024-01-03,JPM,49
      dividends: |
        date,asset,amount
        2024-01-03,JPM,50
    error: {code: rule-failed, contains: [2024-01-03, as large as its previous close]}
