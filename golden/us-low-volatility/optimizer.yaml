# §5.6. The Selection Dates are 2024-03-12, before the base date, and 2024-06-17.
index: us-low-volatility
parameters: {base_date: 2024-03-15}
tables:
  prices: {rows: "date,A,B,C\n2024-03-01,10,10,10", held_until: 2024-06-21}

scenarios:
  - name: The sector weights minimise risk between 5% and 20%
    derivation: >
      Model-derived from §5.6. Uncorrelated sectors are weighted by their inverse variances. S1 would have more than 20%
      and S7 less than 5%. The other 75% is shared 1 : 1 : 1 : 1 : 0.5. S8 is not eligible.
    tolerance: 1e-6
    override: |
      input variance[sector in sector] from securities
      eligible_sector[t, m in sector] on selection_date = m != "S8"
      current_sector_weight[t, m in sector] on selection_date = 0
      modified_covariance[t, m in sector, n in sector] on selection_date = (| variance[m] if m = n | 0 otherwise)
    tables:
      securities: |
        asset,sector,variance
        A,S1,0.0001
        B,S2,0.001
        C,S3,0.001
        D,S4,0.001
        E,S5,0.001
        F,S6,0.002
        G,S7,0.1
        H,S8,0.0001
    expect:
      preliminary_sector_weight[S1]: {2024-03-12: 0.2}
      preliminary_sector_weight[S2]: {2024-03-12: 0.166666666667}
      preliminary_sector_weight[S6]: {2024-03-12: 0.083333333333}
      preliminary_sector_weight[S7]: {2024-03-12: 0.05}
      preliminary_sector_weight[S8]: {2024-03-12: 0}
      optimizer_failed: {2024-03-12: false}

  - name: Turnover is penalised, except at the first selection
    derivation: >
      Model-derived from §5.6(a). Two uncorrelated sectors have volatility 1%, and current weights 0.8 and 0.1; C is no
      Universe Stock and adds nothing. With no penalty each gets half. With it, the slope of the risk, 1% × (2s − 1) /
      √(s² + (1 − s)²), equals 2 × 0.001 at s = 4/7.
    parameters: {max_sector_weight: 100%}
    tolerance: 1e-6
    override: |
      input held[asset in stock] from securities
      universe[t, i in stock] on selection_date = i != "C"
      current_weight[t, i in stock] on selection_date = held[i]
      eligible_sector[t, m in sector] on selection_date = true
      modified_covariance[t, m in sector, n in sector] on selection_date = (| 0.0001 if m = n | 0 otherwise)
    tables:
      securities: "asset,sector,held\nA,X,0.8\nB,Y,0.1\nC,Y,0.1"
    expect:
      current_sector_weight[Y]: {2024-06-17: 0.1}
      preliminary_sector_weight[X]: {2024-03-12: 0.5, 2024-06-17: 0.571428571429}
