index: defined-volatility
# Appendix I, at a leverage of 2.
override: |
  implied_volatility[t] on rebalancing_day = 12.5%

scenarios:
  - name: The history starts on 2005-10-28, and is at 1,000 on 2014-12-31
    derivation: >
      Model-derived from the table of base dates. The underlying is flat until it gains 12.5% on the base date. That
      makes 1250, so the earlier levels are published as 800.
    tables:
      prices:
        rows: |
          date,FUTURES_ER
          2005-10-27,100
          2014-12-31,112.5
        held_until: 2014-12-31
    expect:
      published: {2005-10-27: missing, 2005-10-28: 800, 2014-12-30: 800, 2014-12-31: 1000}

  - name: The close stands in for the TWAP through 2014
    derivation: >
      Model-derived from Appendix I. The history is started on 2014-12-31, the last day of the first period, whose TWAP
      of 50 is ignored. 2015-01-02 has a TWAP level of 1000 × (1 + 2 × 10%), and closes 10% above its TWAP: 1200 × 1.2.
    parameters: {first_date: 2014-12-31, base_date: 2014-12-31}
    tables:
      prices: |
        date,asset,close,twap
        2014-12-31,FUTURES_ER,100,50
        2015-01-02,FUTURES_ER,121,110
    expect:
      underlying_twap[FUTURES_ER]: {2014-12-31: 100, 2015-01-02: 110}
      published: {2015-01-02: 1440}

  - name: The close stands in for the TWAP on 2016-09-30 alone
    derivation: >
      Model-derived from the last sentence of Appendix I.
    parameters: {first_date: 2016-09-23, base_date: 2016-09-23}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2016-09-23,FUTURES_ER,101,100
        held_until: 2016-10-07
    expect:
      underlying_twap[FUTURES_ER]: {2016-09-23: 100, 2016-09-30: 101, 2016-10-07: 100}

  - name: The underlying changes at the TWAP of 2022-05-20
    derivation: >
      Model-derived from Appendix I. The old week ends on the excess return index: 1000 × (1 + 2 × 10%). The new one
      starts on the 3-day roll index, from its TWAP of 200: 1200 × (1 + 2 × 1%) at that close, and 1200 × (1 + 2 × 5%)
      on Monday.
    parameters: {first_date: 2022-05-13, base_date: 2022-05-13}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2022-05-13,FUTURES_ER,100,100
          2022-05-13,FUTURES_3DAY,190,180
          2022-05-19,FUTURES_ER,105,
          2022-05-19,FUTURES_3DAY,170,
          2022-05-20,FUTURES_ER,90,110
          2022-05-20,FUTURES_3DAY,202,200
          2022-05-23,FUTURES_ER,80,
          2022-05-23,FUTURES_3DAY,210,
        held_until: 2022-05-23
    expect:
      followed: {2022-05-13: FUTURES_ER, 2022-05-20: FUTURES_3DAY}
      twap_level: {2022-05-20: 1200}
      published: {2022-05-19: 1100, 2022-05-20: 1224, 2022-05-23: 1320}

  - name: A week that started before the change follows the old underlying to its end
    derivation: >
      Model-derived from our reading of Appendix I. 2022-05-20 is disrupted, so its close is 1000 × (1 + 2 × 5%) on the
      excess return index. Monday's TWAP ends that week at 1200, and its close is 1% above the new index's TWAP.
    parameters: {first_date: 2022-05-13, base_date: 2022-05-13}
    tables:
      prices:
        rows: |
          date,asset,close,twap
          2022-05-13,FUTURES_ER,100,100
          2022-05-20,FUTURES_ER,105,
          2022-05-20,FUTURES_3DAY,300,
          2022-05-23,FUTURES_ER,90,110
          2022-05-23,FUTURES_3DAY,202,200
        held_until: 2022-05-23
      disruptions: |
        date,asset
        2022-05-20,
    expect:
      published: {2022-05-20: 1100, 2022-05-23: 1224}
