index: lib/black
override: |
  at_the_money = black(1, 100, 100, 4, 10%)
  call = black(1, 110, 100, 0.25, 40%)
  put = black(-1, 110, 100, 0.25, 40%)

scenarios:
  - name: A call at the money
    derivation: Model-derived. d1 = 0.1 and d2 = -0.1, so it is 100 × (2 × N(0.1) - 1), with N(0.1) = 0.539827837277.
    to: 2024-01-02
    expect: {at_the_money: 7.9655674554}

  - name: A call in the money, and the put of its strike
    derivation: >
      Model-derived, with N from the error function. d1 = (ln 1.1 + 0.02) / 0.2 = 0.576551 and d2 = 0.376551. The call
      is 110 × N(d1) - 100 × N(d2), and by parity the put is 10 less.
    to: 2024-01-02
    expect: {call: 14.2920109414, put: 4.2920109414}
