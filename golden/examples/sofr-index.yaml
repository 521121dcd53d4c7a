index: examples/sofr-index
tables:
  # Invented rates: 3.6% is 0.0001 a day. There is none on Wednesday the 4th.
  sofr: |
    Effective Date,Rate (%)
    2018-04-02,3.6
    2018-04-03,7.2
    2018-04-05,1.8
    2018-04-06,3.6
    2018-04-09,9

scenarios:
  - name: The previous rate accrues over calendar days, and compounds on days with a rate
    derivation: >
      Model-derived. 1 × 1.0001 × 1.0004 = 1.00050004; × 1.00005 = 1.000550065002; and over the weekend
      × 1.0003 = 1.0008502300215. Carrying the rounded 1.00055007 would give 1.00085024.
    tolerance: 1e-12
    expect:
      published: {2018-04-02: 1, 2018-04-03: 1.0001, 2018-04-04: missing, 2018-04-05: 1.00050004,
                  2018-04-06: 1.00055007, 2018-04-09: 1.00085023, 2018-04-10: missing}

  - name: The latest value needs no rate of its own day
    derivation: Model-derived. From 1 on the 6th, 1.0003 × (1 + 9% / 360) = 1.000550075.
    parameters: {base_date: 2018-04-06}
    tolerance: 1e-12
    tables:
      sofr-index-and-averages: |
        Effective Date,SOFR Index
        2018-04-10,1
    expect:
      level: {2018-04-10: 1.000550075}

  - name: A published day with no rate cannot be accrued from
    derivation: Model-derived. The 5th needs the rate of the 4th, once the 4th is a day of the index.
    tables:
      sofr-index-and-averages: |
        Effective Date,SOFR Index
        2018-04-04,1
    error: {code: missing-value, contains: [2018-04-04]}
