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

  - name: Dividends of one day add up, and one on the base date is already in the price
    derivation: Model-derived from §4.1. 100 buys 2 shares ex-dividend. 4 + 6 multiplies them by 50 / 40.
    tables:
      prices: |
        date,JPM
        2023-12-29,55
        2024-01-02,50
        2024-01-03,40
      dividends: |
        date,asset,amount
        2024-01-02,JPM,5
        2024-01-03,JPM,4
        2024-01-03,JPM,6
    expect:
      shares[JPM]: {2024-01-02: 2, 2024-01-03: 2.5}

  - name: A split, a reverse split and a stock distribution multiply the shares by their ratios
    derivation: Model-derived from §4.4. 2 shares become 4 at 25, then 0.4 at 250, then 0.5 at 200; always 100.
    tables:
      prices: |
        date,JPM
        2024-01-02,50
        2024-01-03,25
        2024-01-04,250
        2024-01-05,200
      splits: |
        date,asset,ratio
        2024-01-03,JPM,2
        2024-01-04,JPM,0.1
        2024-01-05,JPM,1.25
    expect:
      shares[JPM]: {2024-01-03: 4, 2024-01-04: 0.4, 2024-01-05: 0.5}
      published: {2024-01-03: 100, 2024-01-04: 100, 2024-01-05: 100}

  - name: A capital increase counts only below the previous close
    derivation: >
      Model-derived from §4.4. One new share for four, at 25, gives 1.25 / (1 + 0.25 × 25 / 50) = 10 / 9, and a price
      of (4 × 50 + 25) / 5 = 45. Offers at 45 and at 60 then change nothing.
    tables:
      prices:
        rows: |
          date,JPM
          2024-01-02,50
          2024-01-03,45
        held_until: 2024-01-05
      rights: |
        date,asset,ratio,price
        2024-01-03,JPM,0.25,25
        2024-01-04,JPM,0.25,45
        2024-01-05,JPM,0.25,60
    expect:
      shares[JPM]: {2024-01-03: 2.2222222222, 2024-01-05: 2.2222222222}
      published: {2024-01-03: 100}

  - name: A repurchase counts only above the previous close
    derivation: >
      Model-derived from §4.4. Buying back 20% at 90 gives 0.8 / (1 - 0.2 × 90 / 50) = 1.25, and a price of
      (50 - 18) / 0.8 = 40. Offers at 40 and at 30 then change nothing.
    tables:
      prices:
        rows: |
          date,JPM
          2024-01-02,50
          2024-01-03,40
        held_until: 2024-01-05
      buy_backs: |
        date,asset,fraction,price
        2024-01-03,JPM,20,90
        2024-01-04,JPM,20,40
        2024-01-05,JPM,20,30
    expect:
      shares[JPM]: {2024-01-03: 2.5, 2024-01-04: 2.5, 2024-01-05: 2.5}
      published: {2024-01-03: 100}

  - name: A repurchase that pays out the whole previous close is an error
    derivation: Model-derived. Half of the shares at 100 cost 50 a share, so 0.5 / (1 - 0.5 × 100 / 50) has no value.
    tables:
      prices: |
        date,JPM
        2024-01-02,50
        2024-01-03,40
      buy_backs: |
        date,asset,fraction,price
        2024-01-03,JPM,50,100
    error: {code: rule-failed, contains: [2024-01-03, pays out the whole previous close]}

  - name: On one day the split comes first, and the other actions share the close after it
    derivation: >
      Model-derived. The split makes p = 25. The dividend gives 25 / 20, the rights 2 / (1 + 15 / 25) and the buy-back
      0.8 / (1 - 0.2 × 45 / 25): each is 1.25. So 2 shares become 4 × 1.25³ = 7.8125.
    tables:
      prices: |
        date,JPM
        2024-01-02,50
        2024-01-03,16
      splits: |
        date,asset,ratio
        2024-01-03,JPM,2
      dividends: |
        date,asset,amount
        2024-01-03,JPM,5
      rights: |
        date,asset,ratio,price
        2024-01-03,JPM,1,15
      buy_backs: |
        date,asset,fraction,price
        2024-01-03,JPM,20,45
    expect:
      shares[JPM]: {2024-01-03: 7.8125}
      published: {2024-01-03: 125}

  - name: Actions wait for a good close, and are applied once
    derivation: >
      Model-derived. The 3rd has no close and the 4th is disrupted, so 2 shares stay at 50. On the 5th the dividend of
      10, halved by the later split, gives 25 / 20; the rights give 2 / (1 + 30 / 50) and the buy-back
      0.8 / (1 - 0.2 × 90 / 50), both on the close before the split. So 2 shares become 4 × 1.25³ = 7.8125.
    tables:
      prices: |
        date,JPM
        2024-01-02,50
        2024-01-04,17
        2024-01-05,16
        2024-01-08,16
      disruptions: |
        date,asset
        2024-01-04,JPM
      dividends: |
        date,asset,amount
        2024-01-03,JPM,10
      rights: |
        date,asset,ratio,price
        2024-01-03,JPM,1,30
      buy_backs: |
        date,asset,fraction,price
        2024-01-03,JPM,20,90
      splits: |
        date,asset,ratio
        2024-01-04,JPM,2
    expect:
      shares[JPM]: {2024-01-03: 2, 2024-01-04: 2, 2024-01-05: 7.8125, 2024-01-08: 7.8125}
      published: {2024-01-04: 100, 2024-01-05: 125}

  - name: Actions dated on a weekend take effect on Monday
    derivation: >
      Model-derived. Saturday's dividend of 10 gives 50 / 40, and Sunday's buy-back 0.8 / (1 - 0.2 × 90 / 50). So on
      Monday 2 shares become 2 × 1.25² = 3.125.
    parameters: {base_date: 2024-01-05}
    tables:
      prices: |
        date,JPM
        2024-01-05,50
        2024-01-08,40
      dividends: |
        date,asset,amount
        2024-01-06,JPM,10
      buy_backs: |
        date,asset,fraction,price
        2024-01-07,JPM,20,90
    expect:
      shares[JPM]: {2024-01-05: 2, 2024-01-08: 3.125}
