index: examples/top-three

scenarios:
  - name: The three dearest stocks of the day before are held from each month's first close
    derivation: >
      Model-derived. On 31 December the order is NA, ON, TRUE, 0700, so on 1 January 100 buys 50 / 25 = 2 NA,
      25 / 25 = 1 ON and 25 / 10 = 2.5 TRUE. They are worth 60 + 20 + 25.005 on 31 January, when the order is 0700, NA,
      ON, and 80 + 20 + 20 = 120 on Monday 3 February. That buys 1.2 of 0700, 0.75 NA and 1.5 ON, worth 72 + 30 + 33.
    tables:
      solactive-top-three-prices:
        rows: |
          date,NA,ON,TRUE,0700
          2019-12-31,40,30,20,10
          2020-01-01,25,25,10,99
          2020-01-20,25,25,10,99
          2020-01-31,30,20,10.002,50
          2020-02-03,40,20,8,50
          2020-02-04,40,22,99,60
        held_until: 2020-02-04
    expect:
      shares[NA]: {2020-01-01: 2, 2020-02-03: 0.75}
      weight[TRUE]: {2020-01-01: 0.25, 2020-02-03: 0}
      weight[0700]: {2020-01-01: 0, 2020-02-03: 0.5}
      published: {2020-01-01: 100, 2020-01-20: 100, 2020-01-31: 105.01, 2020-02-03: 120, 2020-02-04: 135}

  - name: A tie goes to the first name
    derivation: Model-derived. All four are equal, so they rank 0700, NA, ON, TRUE.
    tables:
      solactive-top-three-prices: |
        date,TRUE,ON,NA,0700
        2019-12-31,10,10,10,10
        2020-01-01,10,10,10,10
    expect:
      weight[0700]: {2020-01-01: 0.5}
      weight[ON]: {2020-01-01: 0.25}
      weight[TRUE]: {2020-01-01: 0}

  - name: The index starts only on a rebalancing day
    derivation: Model-derived. 2 January is not the month's first weekday, so there would be no shares.
    parameters: {base_date: 2020-01-02}
    tables:
      solactive-top-three-prices: |
        date,NA,ON,TRUE
        2020-01-01,30,20,10
        2020-01-02,30,20,10
    error: {code: start, contains: [rebalancing, 2020-01-01]}
