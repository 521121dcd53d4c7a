# Ranks, the buffer and share lines. The Selection Days are 2024-02-07 and 2024-05-08. Every price is 1, and the tables
# `month` and `half` give the value traded over one and six months. The volume is the same, unless `thin` halves it.
index: us-1000
parameters: {base_date: 2024-03-06}
override: |
  input over_month[t, asset in stock] from month, carried forward, optional
  input over_half[t, asset in stock] from half, carried forward, optional
  input thin[asset in stock] from securities, default 0
  tradable[t, i in stock] on selection_day = t > 2024-02-01
  value_traded[t, i in stock, n in period] on selection_day =
      | over_month[t, i] else 100                       if n = "one_month"
      | over_half[t, i] else over_month[t, i] else 100   otherwise
  volume_traded[t, i in stock, n in period] on selection_day = value_traded[t, i, n] / (1 + thin[i])
  free_float[t, i in stock] = 50%
tables:
  prices: {rows: "date,A,B,C,D,E,F\n2024-02-01,1,1,1,1,1,1", held_until: 2024-06-05}
  shares: "date,A,B,C,D,E,F\n2024-02-01,60,50,40,30,20,10"

scenarios:
  - name: The core comes first, then current components inside the buffer, then the largest of the rest
    derivation: >
      Model-derived. February takes A, B and C. In May the order is F, E, D, C, B, A. F is the core. C, ranked 4, is
      inside the buffer, and B and A are not. E fills the last place, ahead of D.
    parameters: {size: 3, core_rank: 1, buffer_rank: 4}
    tables:
      shares: &reversed "date,A,B,C,D,E,F\n2024-02-01,60,50,40,30,20,10\n2024-05-01,10,20,30,40,50,60"
    expect:
      current[A]: {2024-02-07: false, 2024-05-08: true}
      company_rank[C]: {2024-02-07: 3, 2024-05-08: 4}
      priority[F]: {2024-05-08: 1}
      priority[C]: {2024-05-08: 2}
      priority[B]: {2024-05-08: 3}
      selected[A]: {2024-05-08: false}
      selected[B]: {2024-05-08: false}
      selected[C]: {2024-05-08: true}
      selected[D]: {2024-05-08: false}
      selected[E]: {2024-05-08: true}
      selected[F]: {2024-05-08: true}
      components: {2024-03-06: 3, 2024-06-05: 3}

  - name: The buffer stops when the index is full
    derivation: Model-derived. F and E are the core. Of the current C, B and A, all inside the buffer, only C fits.
    parameters: {size: 3, core_rank: 2, buffer_rank: 6}
    tables: {shares: *reversed}
    expect:
      selected[A]: {2024-05-08: false}
      selected[B]: {2024-05-08: false}
      selected[C]: {2024-05-08: true}
      selected[D]: {2024-05-08: false}
      selected[E]: {2024-05-08: true}
      selected[F]: {2024-05-08: true}

  - name: With too few companies all are taken, and a tie goes to the first name
    derivation: Model-derived. Six companies are fewer than 1,000. A and B are the same size.
    tables:
      shares: "date,A,B,C,D,E,F\n2024-02-01,50,50,40,30,20,10"
    expect:
      company_rank[B]: {2024-02-07: 2}
      components: {2024-03-06: 6}

  - name: A company is ranked on all its share classes, and counts once
    derivation: >
      Model-derived. C, D and the preferred E make 40 × 2 + 30 + 20 = 130, without the removed F, so their company is
      first. D trades most and is its primary line. C is liquid enough to join it, and A takes the second place.
    parameters: {size: 2, core_rank: 2}
    tables:
      prices: {rows: "date,A,B,C,D,E,F\n2024-02-01,1,1,2,1,1,1", held_until: 2024-03-06}
      securities: "asset,company,security_type\nC,Co,\nD,Co,\nE,Co,preferred stock\nF,Co,"
      month: "date,C,D,E\n2024-02-01,200,300,400"
      removals: "date,asset\n2024-02-02,F"
    expect:
      company_capitalization[D]: {2024-02-07: 130}
      company_rank[A]: {2024-02-07: 2}
      primary[C]: {2024-02-07: false}
      further_line[D]: {2024-02-07: false}
      selected[A]: {2024-02-07: true}
      selected[B]: {2024-02-07: false}
      selected[C]: {2024-02-07: true}
      selected[D]: {2024-02-07: true}
      selected[E]: {2024-02-07: false}
      selected[F]: {2024-02-07: false}

  - name: A held primary line stays while it trades 75% of each other line in both periods
    derivation: >
      Model-derived. A, C and E are primary in February. In May A has exactly 75% of B, and stays. C has 74% of D over
      one month, and E 74% of F over six, so both lose the place.
    tables:
      securities: &pairs "asset,company\nA,One\nB,One\nC,Two\nD,Two\nE,Three\nF,Three"
      month: "date,A,B,C,D,E,F\n2024-02-01,100,90,100,90,100,90\n2024-05-01,75,100,148,200,90,100"
      half: "date,A,B,C,D,E,F\n2024-02-01,100,90,100,90,100,90\n2024-05-01,75,100,180,200,74,100"
    expect:
      was_primary[B]: {2024-05-08: false}
      primary[A]: {2024-05-08: true}
      primary[B]: {2024-05-08: false}
      primary[C]: {2024-05-08: false}
      primary[D]: {2024-05-08: true}
      primary[E]: {2024-05-08: false}
      primary[F]: {2024-05-08: true}

  - name: A company outside the index has no such protection, and the lesser average settles a disagreement
    derivation: >
      Model-derived. Only One is in the index. So D, the more traded in May, replaces C although C has 90% of it, and
      neither line is added. E leads over one month and F over six; F's lesser average, 80, beats E's 70.
    parameters: {size: 1, core_rank: 1}
    tables:
      securities: *pairs
      month: "date,A,B,C,D,E,F\n2024-02-01,20,10,100,90,200,80\n2024-05-01,20,10,90,100,200,80"
      half: "date,E,F\n2024-02-01,70,90"
    expect:
      primary[C]: {2024-02-07: true, 2024-05-08: false}
      primary[F]: {2024-02-07: true}
      selected[C]: {2024-05-08: false}

  - name: A company keeps its place in the buffer when its primary line changes
    derivation: >
      Model-derived. February holds only A, for company One. In May C is larger, but One is current and second, and its
      primary line is now B.
    parameters: {size: 1, core_rank: 0, buffer_rank: 2}
    tables:
      securities: "asset,company\nA,One\nB,One"
      shares: "date,A,B,C\n2024-02-01,60,50,40\n2024-05-01,60,50,200"
      month: "date,A,B\n2024-02-01,100,10\n2024-05-01,10,100"
    expect:
      selected[B]: {2024-02-07: false, 2024-05-08: true}
      selected[C]: {2024-05-08: false}

  - name: A further line must be above the 20th percentile, or the 15th once it is held
    derivation: >
      Model-derived. All six lines are one company's, and F is primary. Among six, the 20th percentile is the second
      lowest value, so in February B only equals it, and C passes. The 15th lies three quarters of the way to the second
      lowest. In May that is C, which stays.
    tables:
      securities: "asset,company\nA,Co\nB,Co\nC,Co\nD,Co\nE,Co\nF,Co"
      month: "date,A,B,C,D,E,F\n2024-02-01,10,20,21,40,50,60\n2024-05-01,10,30,20,40,50,60"
    expect:
      further_line[A]: {2024-02-07: false, 2024-05-08: false}
      further_line[B]: {2024-02-07: false, 2024-05-08: true}
      further_line[C]: {2024-02-07: true, 2024-05-08: true}

  - name: A further line must pass on volume too, and in both periods
    derivation: >
      Model-derived. A and B set the percentile at 20, except where another line falls to or below it: C's halved volume
      is 15, and D's six-month figure is 15. E passes everything.
    tables:
      securities: "asset,company,thin\nA,Co,\nB,Co,\nC,Co,1\nD,Co,\nE,Co,\nF,Co,"
      month: "date,A,B,C,D,E,F\n2024-02-01,10,20,30,40,50,60"
      half: "date,D\n2024-02-01,15"
    expect:
      further_line[C]: {2024-02-07: false}
      further_line[D]: {2024-02-07: false}
      further_line[E]: {2024-02-07: true}

  - name: The percentiles interpolate between ranks
    derivation: >
      Model-derived. Twenty lines of one company trade 1 to 20, so the 20th percentile is 1 + 0.2 × 19 = 4.8, and the
      15th is 3.85. All count as held in May and none in February.
    override: |
      company[i in stock] = "Co"
      universe[t, i in stock] on selection_day = true
      current[t, i in stock] on selection_day = t > start
      value_traded[t, i in stock, n in period] on selection_day = close[t, i]
      volume_traded[t, i in stock, n in period] on selection_day = close[t, i]
    tables:
      prices:
        rows: |
          date,A,B,C,D,E,F,G,H,I,J,K,L,M,N,O,P,Q,R,S,T
          2024-02-01,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20
        held_until: 2024-06-05
    expect:
      further_line[C]: {2024-05-08: false}
      further_line[D]: {2024-02-07: false, 2024-05-08: true}
      further_line[E]: {2024-02-07: true}
