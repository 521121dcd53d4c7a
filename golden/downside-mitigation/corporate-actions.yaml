index: downside-mitigation
parameters: {base_date: 2024-02-01, weight_cap: 100%}
# Two stocks at half each: 1,000 buys 10 A at 50 and 5 B at 100.
override: |
  downside_deviation[t, i in stock] on calculation_day = 10%
tables:
  prices: |
    date,A,B
    2024-02-01,50,100
    2024-02-02,40,100
    2024-02-05,40,80

scenarios:
  - name: A dividend is reinvested in the stock that pays it, unless it goes ex on the base date
    derivation: >
      Model-derived from Appendix II. A regular 4 and an extraordinary 6 add up: 10 × (1 + 10 / (50 - 10)) = 12.5
      shares, worth 500 at 40. B's dividend on the base date buys nothing.
    tables:
      dividends: |
        date,asset,amount
        2024-02-01,B,1
        2024-02-02,A,4
        2024-02-02,A,6
    expect:
      shares[A]: {2024-02-02: 12.5}
      shares[B]: {2024-02-02: 5}
      published: {2024-02-02: 1000, 2024-02-05: 900}

  - name: The Dividend Percentage scales the amount reinvested, but not the fall in the price
    derivation: >
      Model-derived from Appendix II. A's 70% gives 10 × (1 + 7 / 40) = 11.75. B's own figure is not yet in force, so
      the default of 85% gives 5 × (1 + 17 / 80) = 6.0625. The level is 470 + 485.
    parameters: {default_dividend_percentage: 85%}
    tables:
      dividends: |
        date,asset,amount
        2024-02-02,A,10
        2024-02-05,B,20
      dividend_percentages: |
        date,asset,percentage
        2024-01-02,A,70
        2024-02-06,B,50
    expect:
      shares[A]: {2024-02-02: 11.75}
      shares[B]: {2024-02-05: 6.0625}
      published: {2024-02-05: 955}

  - name: A split multiplies the shares, on the next index day if need be
    derivation: Model-derived. A's five for four gives 12.5 shares. B's is dated Saturday and gives 6.25 on Monday.
    tables:
      splits: |
        date,asset,ratio
        2024-02-02,A,1.25
        2024-02-03,B,1.25
    expect:
      shares[A]: {2024-02-02: 12.5}
      shares[B]: {2024-02-02: 5, 2024-02-05: 6.25}
      published: {2024-02-02: 1000, 2024-02-05: 1000}

  - name: Rights add shares only if they are offered below the previous close
    derivation: >
      Model-derived from Appendix II. One A for two at 20 gives 10 × 1.5 / (1 + 20 / 50 × 0.5) = 12.5. B's offer at 120
      is above its close of 100, so it is no Rights Issue.
    tables:
      rights: |
        date,asset,ratio,price
        2024-02-02,A,0.5,20
        2024-02-02,B,0.5,120
    expect:
      shares[A]: {2024-02-02: 12.5}
      shares[B]: {2024-02-02: 5}

  - name: On one day the split comes first, and the dividend and the rights use the same previous close
    derivation: >
      Model-derived from the reading. The split makes the previous close 25. The dividend gives 25 / 20, and one for
      two at 10 gives 1.5 / (1 + 10 / 25 × 0.5) = 1.25. So 10 × 2 × 1.25 × 1.25 = 31.25.
    tables:
      prices: |
        date,A,B
        2024-02-01,50,100
        2024-02-02,16,100
      splits: |
        date,asset,ratio
        2024-02-02,A,2
      dividends: |
        date,asset,amount
        2024-02-02,A,5
      rights: |
        date,asset,ratio,price
        2024-02-02,A,0.5,10
    expect:
      shares[A]: {2024-02-02: 31.25}

  - name: A dividend waits for a good close, and is divided by a split that follows it
    derivation: >
      Model-derived from the reading. On 2 February A has no close, so 10 shares stay at 50. On the 5th the split makes
      the previous close 25 and the dividend 5: 10 × 2 × 25 / 20 = 25 shares, worth 500 at 20.
    tables:
      prices: |
        date,A,B
        2024-02-01,50,100
        2024-02-02,,100
        2024-02-05,20,100
      dividends: |
        date,asset,amount
        2024-02-02,A,10
      splits: |
        date,asset,ratio
        2024-02-05,A,2
    expect:
      shares[A]: {2024-02-02: 10, 2024-02-05: 25}
      published: {2024-02-02: 1000, 2024-02-05: 1000}
    notices: [A has no good close]

  - name: A dividend as large as the previous close is an error
    derivation: Model-derived. The factor 1 + 50 / (50 - 50) has no value.
    tables:
      dividends: |
        date,asset,amount
        2024-02-02,A,50
    error: {code: rule-failed, contains: [2024-02-02, as large as its previous close]}
