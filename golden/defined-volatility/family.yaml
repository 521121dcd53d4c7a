index: defined-volatility
# The first week has a volatility of 20% and gains 4%. The second has 5%, so the cap binds, and gains 1% by Tuesday.
parameters: {first_date: 2024-01-05, base_date: 2024-01-05}
tables:
  prices:
    rows: |
      date,asset,close,twap
      2024-01-05,FUTURES_3DAY,100,100
      2024-01-12,FUTURES_3DAY,104,104
      2024-01-16,FUTURES_3DAY,105.04,
    held_until: 2024-01-16
  implied_vols: |
    date,implied_vol
    2024-01-05,20
    2024-01-12,5

scenarios:
  - name: SPXFV25E targets 25%, with a cap of 4 and no decrement
    index: spxfv25e
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.25 × 4%), then × (1 + 4 × 1%).
    expect:
      published: {2024-01-12: 1050.00, 2024-01-15: missing, 2024-01-16: 1092.00}

  - name: SPXFV30E targets 30%, with a cap of 5 and no decrement
    index: spxfv30e
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.5 × 4%), then × (1 + 5 × 1%).
    expect:
      published: {2024-01-12: 1060.00, 2024-01-15: missing, 2024-01-16: 1113.00}

  - name: SPXFV35E targets 35%, with a cap of 5 and no decrement
    index: spxfv35e
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.75 × 4%), then × (1 + 5 × 1%).
    expect:
      published: {2024-01-12: 1070.00, 2024-01-15: missing, 2024-01-16: 1123.50}

  - name: SPXFD25E targets 25%, with a cap of 4 and a decrement of 3%
    index: spxfd25e
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.25 × 4% - 3% × 7 / 360), then × (1 + 4 × 1% - 3% × 4 /
      360).
    expect:
      published: {2024-01-12: 1049.42, 2024-01-15: missing, 2024-01-16: 1091.04}

  - name: SPXFD30E targets 30%, with a cap of 5 and a decrement of 3%
    index: spxfd30e
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.5 × 4% - 3% × 7 / 360), then × (1 + 5 × 1% - 3% × 4 /
      360).
    expect:
      published: {2024-01-12: 1059.42, 2024-01-15: missing, 2024-01-16: 1112.03}

  - name: SPXFD35E targets 35%, with a cap of 5 and a decrement of 3%
    index: spxfd35e
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.75 × 4% - 3% × 7 / 360), then × (1 + 5 × 1% - 3% × 4 /
      360).
    expect:
      published: {2024-01-12: 1069.42, 2024-01-15: missing, 2024-01-16: 1122.53}

  - name: SPXFD355 targets 35%, with a cap of 5 and a decrement of 5%
    index: spxfd355
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.75 × 4% - 5% × 7 / 360), then × (1 + 5 × 1% - 5% × 4 /
      360).
    expect:
      published: {2024-01-12: 1069.03, 2024-01-15: missing, 2024-01-16: 1121.89}

  - name: SPXFD356 targets 35%, with a cap of 5 and a decrement of 6%
    index: spxfd356
    derivation: >
      Model-derived from the Index Family table. 1000 × (1 + 1.75 × 4% - 6% × 7 / 360), then × (1 + 5 × 1% - 6% × 4 /
      360).
    expect:
      published: {2024-01-12: 1068.83, 2024-01-15: missing, 2024-01-16: 1121.56}
