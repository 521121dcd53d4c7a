# Alone, the library's index days are weekdays.
index: lib/closes

scenarios:
  - name: Tickers are texts, whatever they look like
    derivation: Model-derived. Each asset keeps its own close, and only 0700 splits, from 8 to 4.
    tables:
      prices: |
        date,asset,close
        2024-01-02,NA,1
        2024-01-02,ON,2
        2024-01-02,TRUE,3
        2024-01-02,0700,8
        2024-01-02,700,6
        2024-01-03,0700,4
        2024-01-03,700,6
      splits: |
        date,asset,ratio
        2024-01-03,0700,2
    expect:
      price[NA]: {2024-01-03: 1}
      price[ON]: {2024-01-03: 2}
      price[TRUE]: {2024-01-03: 3}
      cum_price[0700]: {2024-01-03: 4}
      cum_price[700]: {2024-01-03: 6}

  - name: A missing or disrupted close is the last good one
    derivation: >
      Model-derived. NA has no close on the 3rd and is disrupted on the 6th, when ON is not. The market is disrupted on
      the 7th. The exchange did not open on the 9th, so that row is ignored.
    tables:
      prices: |
        date,NA,ON
        2025-01-02,50,10
        2025-01-03,,11
        2025-01-06,52,12
        2025-01-07,53,13
        2025-01-08,54,14
        2025-01-09,55,15
        2025-01-10,56,16
      disruptions: |
        date,asset
        2025-01-06,NA
        2025-01-07,
    expect:
      price[NA]: {2025-01-03: 50, 2025-01-06: 50, 2025-01-07: 50, 2025-01-08: 54, 2025-01-09: 54}
      price[ON]: {2025-01-06: 12, 2025-01-07: 12}
      day_move[NA]: {2025-01-02: missing, 2025-01-07: 1, 2025-01-08: 1.08}
      unscheduled_closure: {2025-01-08: false, 2025-01-09: true, 2025-01-11: false}

  - name: A close of a day that is not an index day is not the previous close
    derivation: >
      Model-derived. With the 3rd left out of the calendar, the 4th moves from the 2nd's 50, and takes the 3rd's
      dividend: (54 + 1) / 50.
    override: calendar exchange_open except 2024-01-03
    tables:
      prices: |
        date,NA
        2024-01-02,50
        2024-01-03,60
        2024-01-04,54
      dividends: |
        date,asset,amount
        2024-01-03,NA,1
    expect:
      day_move[NA]: {2024-01-04: 1.1}

  - name: On one day the split comes before the dividends, which add up
    derivation: Model-derived. The previous close is 50 / 2, the dividend 1 + 2, and the move (27 + 3) / 25.
    tables:
      prices: |
        date,NA
        2024-01-02,50
        2024-01-03,27
        2024-01-04,27
      splits: |
        date,asset,ratio
        2024-01-03,NA,2
      dividends: |
        date,asset,amount
        2024-01-03,NA,1
        2024-01-03,NA,2
    expect:
      day_move[NA]: {2024-01-03: 1.2, 2024-01-04: 1}

  - name: Splits and dividends wait for a good close
    derivation: >
      Model-derived. Splits of 2 on Friday and 5 on Monday make 10. Friday's dividend of 3 follows the first and is
      divided by the second; Monday's 0.4 follows both: 0.6 + 0.4 = 1. Tuesday's move is (11 + 1) / (100 / 10).
    tables:
      prices: |
        date,NA
        2024-01-04,100
        2024-01-09,11
        2024-01-10,11
      splits: |
        date,asset,ratio
        2024-01-05,NA,2
        2024-01-08,NA,5
      dividends: |
        date,asset,amount
        2024-01-05,NA,3
        2024-01-08,NA,0.4
    expect:
      split_ratio[NA]: {2024-01-08: 1, 2024-01-09: 10, 2024-01-10: 1}
      dividend_paid[NA]: {2024-01-08: 0, 2024-01-09: 1, 2024-01-10: 0}
      day_move[NA]: {2024-01-08: 1, 2024-01-09: 1.2}

  - name: Events up to an asset's first close have no effect
    derivation: Model-derived. There is no earlier close to adjust, then or on the day after.
    tables:
      prices: |
        date,NA
        2024-01-03,50
        2024-01-04,55
      splits: |
        date,asset,ratio
        2024-01-02,NA,2
      dividends: |
        date,asset,amount
        2024-01-03,NA,70
    expect:
      split_ratio[NA]: {2024-01-03: 1}
      dividend_paid[NA]: {2024-01-03: 0}
      day_move[NA]: {2024-01-04: 1.1}

  - name: A dividend as large as the previous close, after the split, is an error
    derivation: Model-derived. The dividend of 25 equals 50 / 2.
    override: |
      start 2024-01-03
      level[t] = sum(day_move[t, i] for i in asset)
      publish level to 2 decimals
    tables:
      prices: |
        date,NA
        2024-01-02,50
        2024-01-03,1
      splits: |
        date,asset,ratio
        2024-01-03,NA,2
      dividends: |
        date,asset,amount
        2024-01-03,NA,25
    error: {code: rule-failed, contains: ["The dividend of NA, 25, is as large as its previous close, 25"]}

  - name: A close that halves or doubles with no event, or stands for ten days, is doubted
    derivation: >
      Model-derived. 25 / 50 is below 0.55, and 20 / 10 above 1.8. The tenth exchange day from 2 January is the 16th,
      since the 15th is a holiday.
    tables:
      prices:
        rows: |
          date,NA,ON,TRUE
          2024-01-02,50,10,7
          2024-01-03,25,10,7
          2024-01-04,25,20,7
        held_until: 2024-01-16
    notices:
      - "2024-01-03: NA moved from 50 to 25"
      - "2024-01-04: ON moved from 10 to 20"
      - "2024-01-16: TRUE has closed at 7 for ten days"
