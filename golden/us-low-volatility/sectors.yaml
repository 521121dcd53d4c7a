# §5.2 to §5.5, and §5.8. The Selection Date is 2024-03-12.
index: us-low-volatility
parameters: {base_date: 2024-03-15}
tables:
  prices: {rows: "date,A,B,C\n2024-03-01,10,10,10", held_until: 2024-06-21}
  securities: "asset,sector\nA,X\nB,Y\nC,Z"

scenarios:
  - name: A sector's weekly return is the mean over its calmer half, where both prices exist
    derivation: >
      Model-derived from §5.2. The median score of X is B's, so C is left out. On 12 March, against the 5th, A gives
      ln(1.2) with its dividend and B ln(0.9). On the 11th only A has both prices: ln(1.1). On the 8th A has no close,
      and B none a week before, so the return is 0. D is no Universe Stock, and E is in another sector.
    parameters: {covariance_days: 5}
    override: |
      input score[asset in stock] from securities
      evaluation_day[t] = t
      universe[t, i in stock] on selection_date = i != "D"
      volatility_score[t, i in stock] on selection_date = score[i]
    tables:
      securities: "asset,sector,score\nA,X,1\nB,X,2\nC,X,3\nD,X,1\nE,Y,1"
      prices: |
        date,A,B,C,D,E
        2024-02-29,7,9,10,10,10
        2024-03-01,8,,10,10,10
        2024-03-04,10,11,10,10,10
        2024-03-05,9,10,10,10,10
        2024-03-08,,12,15,15,15
        2024-03-11,11,,15,15,15
        2024-03-12,10,9,15,15,15
        2024-03-15,10,9,15,15,15
      dividends: "date,asset,amount\n2024-03-12,A,0.8"
    expect:
      sector_return[0, X]: {2024-03-12: 0.038480520568}
      sector_return[1, X]: {2024-03-12: 0.095310179804}
      sector_return[2, X]: {2024-03-12: 0}
      total_log_return[E]: {2024-03-12: 0.405465108108}

  - name: Volatility, correlation and the modified covariance
    derivation: >
      Model-derived from §5.3 to §5.5. Five calendar days hold three Calculation Days. In percent, X returns 1, 2, 3; Y
      2, 6, 4; and Z 9, 6, 3. The variances are 2/3, 8/3 and 6, and the correlations 0.5 (X, Y), −1 (X, Z) and −0.5 (Y,
      Z), with a mean of −1/3; W is not eligible. For X and Y: 4/3 × (0.5 / 2 − 1/6) = 1/9, in squared percent.
    parameters: {covariance_days: 5}
    tolerance: 1e-12
    override: |
      input given[t, sector in sector] in percent from returns, default 50%
      evaluation_day[t] = t
      eligible_sector[t, m in sector] on selection_date = m != "W"
      sector_return[t, k in lag, m in sector] on selection_date = given[t - k, m]
    tables:
      securities: "asset,sector\nA,X\nB,Y\nC,Z\nD,W"
      returns: |
        date,X,Y,Z,W
        2024-03-08,1,2,9,1
        2024-03-11,2,6,6,2
        2024-03-12,3,4,3,4
    expect:
      sector_volatility[X]: {2024-03-12: 0.008164965809}
      sector_correlation[X, Y]: {2024-03-12: 0.5}
      mean_correlation: {2024-03-12: -0.333333333333}
      modified_covariance[Z, Z]: {2024-03-12: 0.0006}
      modified_covariance[X, Y]: {2024-03-12: 0.000011111111}

  - name: The excess of capped sectors is shared pro rata, round after round
    derivation: >
      Model-derived from §5.8. W is cut from 40% to 28%, and the others grow by 72 / 60 to 36%, 24% and 12%. X is then
      cut to 33%, and Y and Z share 39% as 2 : 1. V is not eligible and gets nothing.
    override: &redistribution |
      input wanted[sector in sector] in percent from securities
      input most[sector in sector] in percent from securities
      eligible_sector[t, m in sector] on selection_date = m != "V"
      preliminary_sector_weight[t, m in sector] on selection_date = wanted[m]
      maximum_sector_weight[t, m in sector] on selection_date = most[m]
    tables:
      securities: "asset,sector,wanted,most\nA,W,40,28\nB,X,30,33\nC,Y,20,50\nD,Z,10,50\nE,V,0,50"
    expect:
      target_sector_weight[W]: {2024-03-12: 0.28}
      target_sector_weight[X]: {2024-03-12: 0.33}
      target_sector_weight[Y]: {2024-03-12: 0.26}
      target_sector_weight[Z]: {2024-03-12: 0.13}
      target_sector_weight[V]: {2024-03-12: 0}

  - name: Sectors within their maximum keep their weights
    derivation: Model-derived from §5.8. X is exactly at its maximum, which is allowed.
    override: *redistribution
    tables:
      securities: "asset,sector,wanted,most\nA,X,60,60\nB,Y,40,50"
    expect:
      target_sector_weight[X]: {2024-03-12: 0.6}
      target_sector_weight[Y]: {2024-03-12: 0.4}

  - name: When every sector is capped, the weights fall short of 100%
    derivation: Model-derived from §5.8. X's excess takes Y to 50%. Y is cut to 45%, and no sector can take the rest.
    override: *redistribution
    tables:
      securities: "asset,sector,wanted,most\nA,X,60,50\nB,Y,40,45"
    expect:
      target_sector_weight[X]: {2024-03-12: 0.5}
      target_sector_weight[Y]: {2024-03-12: 0.45}

  - name: The tenth round stands, even above a maximum
    derivation: >
      Model-derived from §5.8. Each of twelve sectors wants 99% of what the earlier ones leave, and the last the rest.
      With maxima of 5%, each round caps just one more. After ten rounds half the weight is left, and K has 99% of it.
    override: |
      place[m in sector] = rank(m by 1)
      eligible_sector[t, m in sector] on selection_date = true
      preliminary_sector_weight[t, m in sector] on selection_date =
          (| 1 if m = "L" | 99% otherwise) * 1% ^ (place[m] - 1)
      maximum_sector_weight[t, m in sector] on selection_date = 5%
    tables:
      securities: "asset,sector\nA,A\nB,B\nC,C\nD,D\nE,E\nF,F\nG,G\nH,H\nI,I\nJ,J\nK,K\nL,L"
    expect:
      target_sector_weight[J]: {2024-03-12: 0.05}
      target_sector_weight[K]: {2024-03-12: 0.495}
      target_sector_weight[L]: {2024-03-12: 0.005}
