index: jump
# Day 19 is 29 February, day 20 is Friday 1 March, and day 21 is Monday 4 March.
parameters: {base_date: 2024-02-01, weight_cap: 100%, dm.lookback: 2, fee: 0}
override: |
  input given[t] from operands, carried forward
  controlled_level[start] = 1000
  controlled_level[t] = given[t] else 1000
tables:
  prices:
    rows: |
      date,A
      2024-01-30,110
      2024-01-31,105
      2024-02-01,100
    held_until: 2024-03-08
  rates: |
    date,fed_funds
    2024-02-01,0

scenarios:
  - name: Each sub-index starts a day after the last, and is observed from its latest reset before the day
    derivation: >
      Model-derived from the readings. The first resets on days 0 and 20, the second on days 1 and 21, and the last on
      day 19. A gain of 5% on day 1 reaches the first alone, and one of 10% on day 20 reaches them all. The level
      ignores both, since it is 1,000 through day 20.
    tables:
      operands: |
        date,given
        2024-02-02,1050
        2024-03-01,1155
    expect:
      observation_day[1]: {2024-02-02: 2024-02-01, 2024-03-01: 2024-02-01, 2024-03-04: 2024-03-01}
      observation_day[2]: {2024-03-04: 2024-02-02, 2024-03-05: 2024-03-04}
      observation_day[20]: {2024-03-01: 2024-02-29, 2024-03-04: 2024-02-29}
      sub_index_level[1]: {2024-02-01: 1000, 2024-02-02: 1050, 2024-03-01: 1155, 2024-03-04: 1155}
      sub_index_level[2]: {2024-02-02: 1000, 2024-03-01: 1100}
      sub_index_level[20]: {2024-02-29: 1000, 2024-03-01: 1100}
      published: {2024-02-01: 1000, 2024-03-01: 1000, 2024-03-04: 1000}

  - name: A loss counts in full
    derivation: Model-derived. Every sub-index was observed at 1,000, and loses 1%.
    tables:
      operands: |
        date,given
        2024-03-04,990
    expect:
      published: {2024-03-04: 990, 2024-03-08: 990}

  - name: A gain below the barrier counts for nothing
    derivation: Model-derived. Every sub-index gains 1.99%, which is under 2%.
    tables:
      operands: |
        date,given
        2024-03-04,1019.9
    expect:
      period_return[1]: {2024-03-04: 0}
      published: {2024-03-04: 1000, 2024-03-08: 1000}

  - name: A gain of exactly the barrier counts in full
    derivation: Model-derived from the reading of the missing case. Every sub-index gains 2%.
    tables:
      operands: |
        date,given
        2024-03-04,1020
    expect:
      published: {2024-03-04: 1020}

  - name: So does a gain that equals the barrier to the last bit
    derivation: Model-derived. Unlike 2%, 25% is exact in floating point, so this tells ≥ from >.
    parameters: {barrier: 25%}
    tables:
      operands: |
        date,given
        2024-03-04,1250
    expect:
      published: {2024-03-04: 1250}

  - name: Small gains count once they add up to the barrier, and go again when they fall below it
    derivation: >
      Model-derived. Days 21 and 22 gain 1.5% each. Nineteen sub-indices then show 3.0225%, and the one reset on day 21
      shows nothing: 1,000 × (1 + 0.030225 × 19 / 20). Day 23 gives back the second gain. Eighteen fall to zero, the one
      reset on day 21 stays there, and the one reset on day 22 has a loss, so the level is multiplied by
      (18 / 1.030225 + 1 + 1 / 1.015) / 20.
    tables:
      operands: |
        date,given
        2024-03-04,1015
        2024-03-05,1030.225
        2024-03-06,1015
    expect:
      level: {2024-03-04: 1000, 2024-03-05: 1028.71375, 2024-03-06: 1000.7910203763}
      published: {2024-03-05: 1028.71}

  - name: The fee runs by calendar days from day 21
    derivation: Model-derived. At 3.65% a year, Monday takes 0.03% and Tuesday 0.01%.
    parameters: {fee: 3.65%}
    tables:
      operands: |
        date,given
        2024-02-01,1000
    expect:
      level: {2024-03-01: 1000, 2024-03-04: 999.7, 2024-03-05: 999.60003}
