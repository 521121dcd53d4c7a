# §5 and §10.
index: tactical-blend

scenarios:
  - name: The level bears the deduction and financing, the currency's only after 2008-06-09
    derivation: >
      Model-derived, with 0.3, 0.8 and 0.4 units. 06-06 is 100 × (1 - 0.85% / 360) + 3 - 0.8 + 2 - 110 × 3.6% / 360. On
      Monday 06-09 three days are deducted, and 33 + 79.2 is financed at Friday's 7.2%. From 06-10 the currency's 42 is
      financed too, first at 7.2%, since 06-09 has no rate, and then at 1.8%.
    parameters: {base_date: 2008-06-05}
    override: |
      daily_units[start, i in constituent] = (| 0.3 if i = "JPUSEQLV" | 0.8 if i = "JPUSCORE" | 0.4 otherwise)
      rebalancing_day[t] = false
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2008-06-04,100,100,20
          2008-06-06,110,99,21
        held_until: 2008-06-11
      rates: |
        date,fed_funds
        2008-06-05,3.6
        2008-06-06,7.2
        2008-06-10,1.8
    expect:
      level:
        {2008-06-05: 100, 2008-06-06: 104.1866388889, 2008-06-09: 104.111939002, 2008-06-10: 104.0786408034,
         2008-06-11: 104.0684733911}

  - name: From the rulebook's Base Date, a fall in the equity triggers a rebalancing
    derivation: >
      Model-derived by a separate calculation of §7 to §10. Tables 1 and 2 give weights of 16.27% and 83.94%. The base
      date's volatility is inside the band, so 11-27 keeps its units. The equity's 6% fall that day takes the volatility
      above 5.5%, and 11-28 sets new units from 11-27's weights and levels. They first count on 11-29.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2006-08-01,200,49,20
          2006-11-01,200,50,20
          2006-11-27,188,50.1,20
          2006-11-28,192,50.1,20
          2006-11-29,198,50.1,20
        held_until: 2006-11-29
      rates: |
        date,fed_funds
        2006-11-22,5.25
    expect:
      weight[JPUSEQLV]: {2006-11-24: 0.1626621873, 2006-11-28: 0.0998149474}
      portfolio_volatility: {2006-11-24: 0.0499770837, 2006-11-27: 0.0650251124}
      shares[JPUSEQLV]: {2006-11-24: 0.0813310936, 2006-11-27: 0.0813310936, 2006-11-28: 0.0526369799}
      level: {2006-11-27: 99.1409852234, 2006-11-28: 99.4494730314, 2006-11-29: 99.7489044334}
      published: {2006-11-22: missing, 2006-11-24: 100, 2006-11-27: 99.14, 2006-11-29: 99.75}

  - name: Too little history for the signal is an error that names the first date that works
    derivation: >
      Model-derived. The day after the base date needs the signal of the day before it, which looks back 60 days. With
      data from 2023-10-05 the first signal is that of 2024-01-02.
    parameters: {base_date: 2023-12-28}
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-10-05,100,100,20
        held_until: 2024-01-10
      rates: |
        date,fed_funds
        2023-10-05,5
    error: {code: missing-history, contains: [works, 2024-01-03]}
