index: examples/risk-control
tables:
  # Invented closes and rates: 3.6% is 0.0001 a day.
  sp500-total-return:
    rows: |
      date,close
      2026-03-10,100
      2026-03-11,101
      2026-03-12,104
      2026-03-17,106.08
      2026-03-23,104
    held_until: 2026-03-23
  sofr-fred: |
    observation_date,SOFR
    2026-03-10,3.6
    2026-03-20,7.2
    2026-03-23,18

scenarios:
  - name: The exposure of three days earlier earns the return less the previous rate
    derivation: >
      Model-derived, in a separate calculation. Both means start at ln(1.01)². On the 12th the short one is the larger:
      0.94 × ln(1.01)² + 0.06 × ln(104 / 101)² = 0.00014447, and 5% / √(252 × that) = 0.26204. The 17th is
      176.88 × (1 + 0.26204 × (2% - 0.0001)). Three flat days cost 0.0001 each, at 0.27028, 0.27877 and 0.26291. Monday
      the 23rd earns 0.27117 × (104 / 106.08 - 1 - 3 × 0.0002).
    expect:
      exposure: {2026-03-11: 0.3165426344, 2026-03-12: 0.2620445321}
      level: {2026-03-17: 177.8023736932, 2026-03-20: 177.7879372925, 2026-03-23: 176.8137055141}
      published: {2026-03-16: 176.88, 2026-03-23: 176.81}

  - name: After a quiet day the long mean is the larger
    derivation: Model-derived. The means are 0.94 and 0.97 of ln(1.01)², and 5% / √(252 × 0.97 × ln(1.01)²) = 0.32140.
    tables:
      sp500-total-return: |
        date,close
        2026-03-12,100
        2026-03-13,101
        2026-03-16,101
    expect:
      exposure: {2026-03-16: 0.32140035}

  - name: The exposure is capped
    derivation: Model-derived. 5% / (√252 × ln(1.001)) is 315%.
    tables:
      sp500-total-return: |
        date,close
        2026-03-13,100
        2026-03-16,100.1
    expect:
      exposure: {2026-03-16: 1.5}

  - name: The first level needs a return three days before it
    derivation: Model-derived. The 13th needs the exposure of the 10th, and the first return is that of the 11th.
    parameters: {base_date: 2026-03-12}
    error: {code: missing-history, contains: [base_date=2026-03-13, works]}
