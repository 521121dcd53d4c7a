# The printed constants, Annex A and the Calculation Agent Succession Date.
index: us-low-volatility
override: |
  preliminary_weight[t, i in stock] on selection_date = 50%
  optimizer_failed[t] on selection_date = false
  enough_data[t] = true
tables:
  securities: "asset,sector\nBMY,X\nNEW,X"
  prices:
    rows: "date,BMY,NEW\n2022-09-01,10,10\n2022-12-19,12,10"
    held_until: 2022-12-20

scenarios:
  - name: The constants are those that the rulebook prints
    derivation: Model-derived, by reading §3.1, §4.3 and §5.3. The other scenarios shrink these.
    tables:
      prices: "date,BMY,NEW\n2006-06-16,10,10"
    expect:
      base_date: 2006-06-16
      min_universe: 500
      min_returns: 60
      volatility_days: 730
      covariance_days: 1095

  - name: Annex A has 214 weights that sum to 100%
    derivation: >
      Model-derived from the rulebook's text, in decimal arithmetic. The checksum is the sum of each weight in percent
      times its place in alphabetical order, so that a changed weight, or two that swap stocks, would move it.
    parameters: {base_date: 2022-09-16}
    override: |
      annex_size = count(a for a in annex_a)
      annex_total = sum(casd_weight[a] for a in annex_a)
      place[a in annex_a] = rank(a by 1)
      annex_checksum = sum(100 * casd_weight[a] * place[a] for a in annex_a)
    expect:
      annex_size: 214
      annex_total: 1
      annex_checksum: 10829.644426055078
      casd_weight[A]: 0.00742586701212915
      casd_weight[ZTS]: 0.00605460371627837

  - name: The succession takes its weights from Annex A and its level from §3.1
    derivation: >
      Model-derived from §4.8 and §8.1(III). Annex A gives Bristol-Myers Squibb 0.6848%, and does not list NEW; the
      other 99.32% has no prices. The next day the basket gains 10% on the printed level.
    parameters: {base_date: 2022-09-16, covariance_days: 2, volatility_days: 2}
    expect:
      current_weight[BMY]: {2022-09-13: 0, 2022-12-13: 0.00684848376669119}
      current_weight[NEW]: {2022-12-13: 0}
      level: {2022-12-15: 100, 2022-12-16: 582.631474930696, 2022-12-19: 640.894622423766}
    notices: ["§8.1(III)", "hold 99.32% of Annex A"]

  - name: The succession can be turned off
    derivation: Model-derived from §4.8 and §8.1(II). The weights are the index's own halves, and the level runs on.
    parameters: {base_date: 2022-09-16, covariance_days: 2, volatility_days: 2, apply_succession: false}
    expect:
      current_weight[BMY]: {2022-12-13: 0.5}
      published: {2022-12-16: 100, 2022-12-19: 110}

  - name: An index that starts on the succession date starts at its base level
    derivation: Model-derived from §4.8 and §8.1(I), which come first.
    parameters: {base_date: 2022-12-16, covariance_days: 2, volatility_days: 2}
    expect:
      current_weight[BMY]: {2022-12-13: 0}
      published: {2022-12-16: 100, 2022-12-19: 110}

  - name: A later price does not change the succession's level
    derivation: >
      Model-derived from §8.1(III) and §13.2(d). BMY's 12 stands in for the 16th, whose level is given. Nothing moves
      after.
    parameters: {base_date: 2022-09-16, covariance_days: 2, volatility_days: 2}
    tables:
      disruptions: "date,asset\n2022-12-16,BMY"
    expect:
      published: {2022-12-16: missing, 2022-12-19: missing, 2022-12-20: 582.63}
