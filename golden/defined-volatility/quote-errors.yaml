# Each error names the day, the minute and, where there is one, the row. The heading is row 1.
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
  - name: A crossed quote is an error
    derivation: >
      Model-derived from our reading. Row 4 has a bid above its ask, and is first seen at 14:13.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,50,50
        2024-01-19 14:00:00,2024-01-26,5000,P,50,50
        2024-01-19 14:12:30,2024-01-26,5000,P,52,48
    error:
      code: rule-failed
      contains: ["P 5000 is crossed at 2024-01-19 14:13", "(option_quotes):4"]

  - name: A crossed quote far from the forward is an error too
    derivation: >
      Model-derived from our reading. The parity strike is chosen among the mids of all strikes that count.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,50,50
        2024-01-19 14:00:00,2024-01-26,5000,P,50,50
        2024-01-19 14:00:00,2024-01-26,5500,C,0.2,0.1
        2024-01-19 14:00:00,2024-01-26,5500,P,499,501
    error:
      code: rule-failed
      contains: ["C 5500 is crossed at 2024-01-19 14:01", "(option_quotes):4"]

  - name: A price that no volatility produces is an error
    derivation: >
      Model-derived from Black's formula. The forward is 5000 + (55 - 53) = 5002, so the put at 5010 is worth at least
      8. From 14:21 its bid, in row 6, is 7.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,54,56
        2024-01-19 14:00:00,2024-01-26,5000,P,52,54
        2024-01-19 14:00:00,2024-01-26,5010,C,49,51
        2024-01-19 14:00:00,2024-01-26,5010,P,57,59
        2024-01-19 14:20:00,2024-01-26,5010,P,7,109
    error:
      code: rule-failed
      contains: ["No volatility gives the price 7 for P 5010 at 2024-01-19 14:21", "(option_quotes):6"]

  - name: No strike above the forward is an error
    derivation: >
      Model-derived from Appendix II. The only strike is 5000, and the forward is 5002.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,54,56
        2024-01-19 14:00:00,2024-01-26,5000,P,52,54
    error:
      code: rule-failed
      contains: ["at or above the forward of 5002 at 2024-01-19 14:01", "(option_quotes):2"]

  - name: No strike below the forward is an error
    derivation: >
      Model-derived from Appendix II. The only strike is 5000, and from 14:06 the put of row 4 makes the forward 4998.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,50,50
        2024-01-19 14:00:00,2024-01-26,5000,P,50,50
        2024-01-19 14:05:00,2024-01-26,5000,P,51,53
    error:
      code: rule-failed
      contains: ["at or below the forward of 4998 at 2024-01-19 14:06", "(option_quotes):4"]

  - name: A missing volatility is an error, and not a postponement
    derivation: >
      Model-derived from our reading. The first quotes come at 14:01:00, too late for the first snapshot.
    tables:
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:01:00,2024-01-26,5000,C,50,50
        2024-01-19 14:01:00,2024-01-26,5000,P,50,50
    error:
      code: rule-failed
      contains: ["`implied_vols` has no row for 2024-01-19", "for 2024-01-26 before 2024-01-19 14:01"]

  - name: A day left out of the given volatilities, with no quotes at all, is an error
    derivation: >
      Model-derived from our reading. Appendix II applies to 01-19, and its table is absent.
    tables:
      implied_vols: |
        date,implied_vol
        2024-01-18,20
      treasury: ""
    error:
      code: rule-failed
      contains: ["`implied_vols` has no row for 2024-01-19"]

  - name: No Treasury curve before the day is an error
    derivation: >
      Model-derived from our reading. The only curve is the day's own.
    tables:
      treasury: |
        date,tenor_days,yield
        2024-01-19,30,5
        2024-01-19,60,5
      option_quotes: |
        time,expiry,strike,right,bid,ask
        2024-01-19 14:00:00,2024-01-26,5000,C,50,50
        2024-01-19 14:00:00,2024-01-26,5000,P,50,50
    error:
      code: rule-failed
      contains: ["no curve with two tenors or more before 2024-01-19"]
