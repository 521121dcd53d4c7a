# §7, §8 and §11. `weights` gives the result of §6.5. The rebalancings are on 2024-03-15 and 2024-06-21.
index: us-low-volatility
parameters: {base_date: 2024-03-15, covariance_days: 2, volatility_days: 2}
override: |
  input given[t, asset in stock] in percent from weights, default 0
  preliminary_weight[t, i in stock] on selection_date = given[t, i]
  optimizer_failed[t] on selection_date = false
  enough_data[t] = true
tables:
  securities: "asset,sector\nA,X\nB,X\nC,Y"
  weights: |
    date,A,B,C
    2024-03-12,50,50,0
    2024-06-17,20,30,50
  prices: {rows: "date,A,B,C\n2024-03-01,10,10,10", held_until: 2024-06-25}

scenarios:
  - name: Shares come from the Selection Date's prices; dividends and splits do not move the level
    derivation: >
      Model-derived from §8.1. The shares are 0.5 / 10 and 0.5 / 20, worth 1.1 on the base date and 1.21 a day later.
      A's dividend takes 0.11 out, so the divisor becomes 1.1 / 110. After B's split the basket is worth 0.49 + 0.71,
      and then 0.49 + 0.71065, which is 120.065 before rounding.
    tables:
      prices:
        rows: |
          date,A,B,C
          2024-03-01,10,20,10
          2024-03-15,12,20,10
          2024-03-18,12,24.4,10
          2024-03-19,9.8,24.4,10
          2024-03-20,9.8,14.2,10
          2024-03-21,9.8,14.2132,10
        held_until: 2024-03-21
      dividends: "date,asset,amount\n2024-03-19,A,2.2"
      splits: "date,asset,ratio\n2024-03-20,B,2"
    expect:
      shares[B]: {2024-03-15: 0.025, 2024-03-20: 0.05}
      divisor: {2024-03-15: 0.011, 2024-03-18: 0.011, 2024-03-19: 0.01}
      published: {2024-03-15: 100, 2024-03-18: 110, 2024-03-19: 110, 2024-03-20: 120, 2024-03-21: 120.07}

  - name: New shares follow a split after the selection, and count from the day after the rebalancing
    derivation: >
      Model-derived from §4.8 and §8.1. On 17 June A is 0.8 of 1.3. The new shares are 0.2 / 16, 0.3 / 10 and, after the
      split, 2 × 0.5 / 10. The old basket gives 140 on the 21st, when the new one is worth 0.2 + 0.36 + 0.6 = 1.16. It
      is worth 1.45 on the 24th: 175.
    tables:
      prices:
        rows: |
          date,A,B,C
          2024-03-01,10,10,10
          2024-06-17,16,10,10
          2024-06-20,16,10,5
          2024-06-21,16,12,6
          2024-06-24,16,12,8.9
        held_until: 2024-06-25
      splits: "date,asset,ratio\n2024-06-20,C,2"
    expect:
      current_weight[A]: {2024-03-12: 0, 2024-06-17: 0.615384615385}
      current_weight[C]: {2024-06-17: 0}
      pro_forma_weight[C]: {2024-03-11: 0, 2024-06-14: 0, 2024-06-17: 0.5, 2024-06-21: 0.5, 2024-06-24: 0}
      pro_forma_weight[A]: {2024-03-11: 0, 2024-03-12: 0.5, 2024-03-18: 0}
      pro_forma_shares[C]: {2024-06-18: 0.05, 2024-06-20: 0.1, 2024-06-24: 0}
      shares[C]: {2024-06-20: 0, 2024-06-21: 0.1}
      weight[C]: {2024-06-20: 0, 2024-06-21: 0.51724137931}
      sector_allocation[X]: {2024-06-20: 1, 2024-06-21: 0.48275862069}
      published: {2024-06-20: 130, 2024-06-21: 140, 2024-06-24: 175}

  - name: A stock delisted after its selection is left out
    derivation: Model-derived from §7. C's half goes to A and B as 20 to 30.
    tables:
      removals: "date,asset\n2024-06-18,C"
    expect:
      constituent_weight[A]: {2024-06-21: 0.4}
      constituent_weight[C]: {2024-06-21: 0}
    notices: ["§7: C was selected"]

  - name: A suspension matters only if it covers the Rebalancing Date
    derivation: >
      Model-derived from §7. A's suspension is over by then. C is left out, and since it is neither incoming nor
      outgoing the level is published.
    tables:
      suspensions: "date,asset\n2024-06-18,A\n2024-06-21,C"
    expect:
      constituent_weight[A]: {2024-06-21: 0.4}
      shares[C]: {2024-06-21: 0}
      published: {2024-06-21: 100}
    notices: ["§7: C was selected"]

  - name: With every selected stock left out, the index stops
    derivation: Model-derived from §7. No stock is left to take the weight.
    tables:
      weights: "date,A,C\n2024-03-12,100,0\n2024-06-17,0,100"
      removals: "date,asset\n2024-06-18,C"
    stops: 2024-06-21
    notices: ["§7: every selected stock"]

  - name: A removal is spread over the rest, and the index stops when nothing is left
    derivation: Model-derived from §14.7. A leaves at 12, at a level of 110. B alone then gains 20%, and leaves too.
    tables:
      prices:
        rows: "date,A,B,C\n2024-03-01,10,10,10\n2024-03-18,12,10,10\n2024-03-19,15,12,10"
        held_until: 2024-03-22
      removals: "date,asset\n2024-03-18,A\n2024-03-20,B"
    expect:
      published: {2024-03-18: 110, 2024-03-19: 132, 2024-03-20: 132}
    stops: 2024-03-21
    notices: ["§14.7"]

  - name: A stock that moves to another currency is converted, and its dividend at the day before's rate
    derivation: >
      Model-derived from §8.1. A's 8 euros are worth 10 dollars on the 19th and 12 on the 20th: 110. Its dividend of 2
      is 3 dollars at the rate of the 20th, so the basket goes from 0.45 + 0.5 to 0.05 × 6 × 1.9 + 0.5 = 1.07. The last
      rate is carried forward.
    tables:
      prices:
        rows: "date,A,B,C\n2024-03-01,10,10,10\n2024-03-19,8,10,10\n2024-03-21,6,10,10"
        held_until: 2024-03-22
      currencies: "date,asset,currency\n2024-03-19,A,EUR"
      exchange_rates: "date,currency,rate\n2024-03-19,EUR,1.25\n2024-03-20,EUR,1.5\n2024-03-21,EUR,1.9"
      dividends: "date,asset,amount\n2024-03-21,A,2"
    expect:
      level: {2024-03-19: 100, 2024-03-20: 110, 2024-03-21: 123.894736842105, 2024-03-22: 123.894736842105}

  - name: A dividend in another currency is converted for the level and for the total return
    derivation: >
      Model-derived from §8.1 and §4.3. A's pound is worth 2 dollars on the day before, so the basket goes from 0.4 +
      0.5 to 0.45 + 0.5, and A's return is (9 + 2) / 10. C trades in euros, so its pound is 2 / 1.25 of them.
    tables:
      securities: "asset,sector,currency,dividend_currency\nA,X,,GBP\nB,X,,\nC,Y,EUR,GBP"
      prices: {rows: "date,A,B,C\n2024-03-01,10,10,10\n2024-03-20,9,10,10", held_until: 2024-03-21}
      exchange_rates: |
        date,currency,rate
        2024-03-19,GBP,2
        2024-03-19,EUR,1.25
        2024-03-20,GBP,3
        2024-03-20,EUR,1
      dividends: "date,asset,amount\n2024-03-20,A,1\n2024-03-20,C,1"
    expect:
      level: {2024-03-19: 100, 2024-03-20: 105.555555555556}
      log_return[A]: {2024-03-19: 0, 2024-03-20: 0.095310179804}
      log_return[C]: {2024-03-20: 0.148420005118}

  - name: A rate that is needed and absent is an error
    derivation: Model-derived from §8.1. The formula has no value without the FX Rate.
    tables:
      currencies: "date,asset,currency\n2024-03-19,A,EUR"
    error: {code: rule-failed, contains: [no rate for EUR on or before 2024-03-19]}

  - name: A level of zero stays at zero
    derivation: Model-derived from the last paragraph of §8.1. The basket is worthless for one day only.
    override: |
      preliminary_weight[t, i in stock] on selection_date = 1 / 3
      optimizer_failed[t] on selection_date = false
      enough_data[t] = true
      basket_value[t] = (| 0 if t = 2024-03-19 | 1 otherwise)
    expect:
      level: {2024-03-18: 100, 2024-03-19: 0, 2024-03-20: 0}
