index: lib/share-adjustments

scenarios:
  - name: A dividend is reinvested in whole or in part
    derivation: Model-derived. 10 out of 50 buys 10 / 40 more shares; 70% of it buys 7 / 40.
    override: |
      gross[t, i in asset] = dividend_factor(cum_price[t, i], dividend_paid[t, i], 100%)
      net[t, i in asset] = dividend_factor(cum_price[t, i], dividend_paid[t, i], 70%)
    tables:
      prices: |
        date,NA
        2024-01-02,50
        2024-01-03,40
        2024-01-04,40
      dividends: |
        date,asset,amount
        2024-01-03,NA,10
    expect:
      gross[NA]: {2024-01-03: 1.25, 2024-01-04: 1}
      net[NA]: {2024-01-03: 1.175}

  - name: Rights count only below the previous close
    derivation: >
      Model-derived. One for two at 20 gives 1.5 / (1 + 0.5 × 20 / 50) = 1.25, and free shares 1.5. At 50 or 60 the
      factor is 1, as it is before a first close.
    tables:
      prices: |
        date,NA,ON,TRUE,0700,NEW
        2024-01-02,50,50,50,50,
        2024-01-03,40,33,50,50,50
        2024-01-04,40,33,50,50,50
      rights: |
        date,asset,ratio,price
        2024-01-03,NA,0.5,20
        2024-01-03,ON,0.5,0
        2024-01-03,TRUE,0.5,50
        2024-01-03,0700,0.5,60
        2024-01-03,NEW,0.5,20
    expect:
      rights_due[NA]: {2024-01-03: 1.25, 2024-01-04: 1}
      rights_due[ON]: {2024-01-03: 1.5}
      rights_due[TRUE]: {2024-01-03: 1}
      rights_due[0700]: {2024-01-03: 1}
      rights_due[NEW]: {2024-01-03: 1}

  - name: Rights use the close after that day's split and before its dividend, and wait for a good close
    derivation: >
      Model-derived. p = 100 / 2, whatever the dividend, so one for two at 20 gives 1.25. It is still due on the 4th,
      the first good close, and the split of that day does not change it.
    tables:
      prices: |
        date,NA
        2024-01-02,100
        2024-01-04,9
        2024-01-05,9
      splits: |
        date,asset,ratio
        2024-01-03,NA,2
        2024-01-04,NA,4
      dividends: |
        date,asset,amount
        2024-01-03,NA,5
      rights: |
        date,asset,ratio,price
        2024-01-03,NA,0.5,20
    expect:
      rights_due[NA]: {2024-01-04: 1.25, 2024-01-05: 1}
