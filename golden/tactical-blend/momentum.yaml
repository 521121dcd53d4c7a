# §8.1 to §8.4. The bond stands at 100 through 2023, so in January it has momentum exactly when it is above 100.
index: tactical-blend
parameters: {base_date: 2024-01-02}

scenarios:
  - name: The signal compares the bond with 60 Index Business Days before, and a tie goes to the currency
    derivation: >
      Model-derived from §8.1. The bond rises on 2023-10-06 and stays there. Sixty days before 2024-01-02 is 2023-10-05;
      one day later the two levels are equal.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
          2023-10-06,100,101,20
        held_until: 2024-01-31
    expect:
      preliminary_defensive: {2024-01-02: Bond, 2024-01-03: Currency}

  - name: Two days of a signal change nothing
    derivation: >
      Model-derived from §8.2(b). The currency is the preliminary choice on 01-04 and 01-05, and again on 01-09, but
      never three days running.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
          2023-12-27,100,101,20
          2024-01-04,100,99,20
          2024-01-08,100,101,20
          2024-01-09,100,99,20
          2024-01-10,100,101,20
        held_until: 2024-01-31
    expect:
      selected_defensive: {2024-01-04: Bond, 2024-01-05: Bond, 2024-01-08: Bond, 2024-01-09: Bond, 2024-01-10: Bond}

  - name: Three days switch to the currency, over five days and no more
    derivation: >
      Model-derived from §8.2 to §8.4. The signal of 01-04, 01-05 and 01-08 makes 01-08 a Selection Date. The budget
      moves 20 points on each of the next five days. The sixth day of §8.3 would give 120%, and is not a rebalancing.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
          2023-12-27,100,101,20
          2024-01-04,100,99,20
        held_until: 2024-01-31
    expect:
      selected_defensive: {2024-01-05: Bond, 2024-01-08: Currency}
      selection_date: {2024-01-02: false, 2024-01-05: false, 2024-01-08: true, 2024-01-09: false}
      budget[JPUSEQLV]: {2024-01-02: 1, 2024-01-10: 1}
      budget[JPUSCORE]:
        {2024-01-08: 1, 2024-01-09: 0.8, 2024-01-10: 0.6, 2024-01-11: 0.4, 2024-01-12: 0.2, 2024-01-16: 0,
         2024-01-17: 0}
      budget[UUP]: {2024-01-02: 0, 2024-01-09: 0.2, 2024-01-17: 1}
      selection_rebalancing_day:
        {2024-01-02: false, 2024-01-03: false, 2024-01-08: false, 2024-01-09: true, 2024-01-16: true,
         2024-01-17: false}

  - name: A switch interrupted after three days turns back, and rebalances one day more
    derivation: >
      Model-derived from §8.3(a) and §8.4(c). The bond is selected again on 01-11, at a budget of 40%. With n = 5 - 3 +
      j it has 60%, 80% and 100%. §8.3(b) then adds 01-18, a fourth day.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
          2023-12-27,100,101,20
          2024-01-04,100,99,20
          2024-01-09,100,101,20
        held_until: 2024-01-31
    expect:
      selection_date: {2024-01-08: true, 2024-01-10: false, 2024-01-11: true}
      budget[JPUSCORE]:
        {2024-01-10: 0.6, 2024-01-11: 0.4, 2024-01-12: 0.6, 2024-01-16: 0.8, 2024-01-17: 1, 2024-01-18: 1}
      moves: {2024-01-02: 0, 2024-01-11: 3, 2024-01-12: 1, 2024-01-17: 3, 2024-01-18: 0}
      selection_rebalancing_day: {2024-01-17: true, 2024-01-18: true, 2024-01-19: false}

  - name: A switch interrupted after four days takes all five to turn back
    derivation: >
      Model-derived. The bond is selected again on 01-12, at 20%, and is back at 100% on 01-19. The extra day, 01-22, is
      the fifth that §4 allows.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
          2023-12-27,100,101,20
          2024-01-04,100,99,20
          2024-01-10,100,101,20
        held_until: 2024-01-31
    expect:
      budget[JPUSCORE]: {2024-01-12: 0.2, 2024-01-19: 1}
      selection_rebalancing_day: {2024-01-19: true, 2024-01-22: true, 2024-01-23: false}

  - name: The bond is selected on the base date whatever the signal
    derivation: >
      Model-derived from §8.4, which gives it the whole budget that day. A flat bond has no momentum, so the next day is
      a Selection Date.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-09-01,100,100,20
        held_until: 2024-01-31
    expect:
      selected_defensive: {2024-01-02: Bond, 2024-01-03: Currency}
      selection_date: {2024-01-02: false, 2024-01-03: true}
      budget[JPUSCORE]: {2024-01-02: 1, 2024-01-03: 1, 2024-01-04: 0.8}
