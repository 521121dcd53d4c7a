# §6 and §7. On the base date the equity gains 4%, the bond loses 1% and the currency gains 0.5%.
index: tactical-blend
parameters: {base_date: 2024-01-03}
tables:
  prices:
    rows: |
      date,JPUSEQLV,JPUSCORE,UUP
      2023-12-29,200,50,20
      2024-01-03,208,49.5,20.1
    held_until: 2024-01-08

scenarios:
  - name: Tables 1 and 2 are the day before the base date
    derivation: Model-derived from §7.1. The printed percentages over 100; a pair reads the same both ways round.
    tolerance: 1e-15
    expect:
      previous_covariance[short, JPUSEQLV, JPUSEQLV]: {2024-01-03: 0.00008968}
      previous_covariance[intermediate, JPUSEQLV, JPUSEQLV]: {2024-01-03: 0.00008201}
      previous_covariance[long, JPUSEQLV, JPUSEQLV]: {2024-01-03: 0.00019813}
      previous_covariance[short, JPUSCORE, JPUSCORE]: {2024-01-03: 0.00000285}
      previous_covariance[intermediate, JPUSCORE, JPUSCORE]: {2024-01-03: 0.00000439}
      previous_covariance[long, JPUSCORE, JPUSCORE]: {2024-01-03: 0.00000744}
      previous_covariance[short, UUP, UUP]: {2024-01-03: 0.00004362}
      previous_covariance[intermediate, UUP, UUP]: {2024-01-03: 0.00003419}
      previous_covariance[long, UUP, UUP]: {2024-01-03: 0.00004174}
      previous_covariance[short, JPUSEQLV, JPUSCORE]: {2024-01-03: -0.00000086}
      previous_covariance[intermediate, JPUSEQLV, JPUSCORE]: {2024-01-03: -0.00000136}
      previous_covariance[long, JPUSEQLV, JPUSCORE]: {2024-01-03: -0.00001044}
      previous_covariance[short, JPUSEQLV, UUP]: {2024-01-03: -0.00003694}
      previous_covariance[intermediate, JPUSEQLV, UUP]: {2024-01-03: -0.00002077}
      previous_covariance[long, JPUSEQLV, UUP]: {2024-01-03: -0.00002020}
      previous_covariance[short, JPUSCORE, UUP]: {2024-01-03: -0.00000412}
      previous_covariance[intermediate, JPUSCORE, UUP]: {2024-01-03: -0.00000195}
      previous_covariance[long, JPUSCORE, UUP]: {2024-01-03: -0.00000235}
      previous_covariance[long, UUP, JPUSEQLV]: {2024-01-03: -0.00002020}

  - name: Variances and covariances decay with half-lives of 5, 63 and 756 days
    derivation: >
      Model-derived from §7.1. With λ = 0.5 ^ (1 / half-life), the base date has λ × the table + (1 - λ) × the product
      of the two log returns, ln 1.04 and ln 0.99. The flat day after multiplies that by λ.
    tolerance: 1e-14
    expect:
      covariance[short, JPUSEQLV, JPUSEQLV]: {2024-01-03: 2.77198426864e-04, 2024-01-04: 2.41315246651e-04}
      covariance[intermediate, JPUSEQLV, JPUSEQLV]: {2024-01-03: 9.79443813930e-05, 2024-01-04: 9.68726708509e-05}
      covariance[long, JPUSEQLV, JPUSEQLV]: {2024-01-03: 1.99358154271e-04, 2024-01-04: 1.99175454252e-04}
      covariance[short, JPUSEQLV, JPUSCORE]: {2024-01-03: -5.17752258554e-05, 2024-01-04: -4.50729520332e-05}

  - name: Volatility and correlation each take the highest of the three horizons
    derivation: >
      Model-derived from §7.2 and §7.3, by a separate calculation. In the tables the equity's highest variance is the
      long one, sqrt(252 × 0.019813%), and the currency's the short one. The highest correlation is the least negative,
      so for equity and bond it is -0.000086 / sqrt(0.008968 × 0.000285). After the base date's moves the equity's short
      variance leads, and their intermediate correlation.
    expect:
      previous_volatility[JPUSEQLV]: {2024-01-03: 0.2234474435, 2024-01-04: 0.2642990798}
      previous_volatility[UUP]: {2024-01-03: 0.1048438839}
      previous_correlation[JPUSEQLV, JPUSCORE]: {2024-01-03: -0.0537933042}
      volatility[JPUSEQLV]: {2024-01-03: 0.2642990798}
      correlation[JPUSEQLV, JPUSCORE]: {2024-01-03: -0.2449662858}

  - name: The ETF's distributions and splits count, and an index has none
    derivation: >
      Model-derived from §6 and §12.4. Each level starts at 100 with its first close. UUP pays 1 and closes at 19.5,
      which gives 100 × 20.5 / 20. Its one-for-two reverse split then changes nothing. §6 sets an index's distribution
      to zero, so the equity's row is ignored.
    tables:
      prices:
        rows: |
          date,JPUSEQLV,JPUSCORE,UUP
          2023-12-28,200,50,
          2023-12-29,200,50,20
          2024-01-03,208,50,19.5
          2024-01-04,208,50,39
        held_until: 2024-01-05
      dividends: |
        date,asset,amount
        2024-01-03,UUP,1
        2024-01-03,JPUSEQLV,5
      splits: |
        date,asset,ratio
        2024-01-04,UUP,0.5
    expect:
      tr_level[UUP]: {2023-12-28: missing, 2023-12-29: 100, 2024-01-03: 102.5, 2024-01-04: 102.5}
      tr_level[JPUSEQLV]: {2023-12-28: 100, 2024-01-03: 104}
