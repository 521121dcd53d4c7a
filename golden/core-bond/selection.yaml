# §8.1. Prices are flat but for a jump on 2023-12-15, which lies in all three look-backs of 2023-12-29. A portfolio's
# performance is then its weighted jump. Its volatility is its weighted log jump times sqrt(252 × 20) / 21 = 3.3806,
# so jumps of up to 1% never reach the limit. Constituents go by their numbers in Table 1: 1 SHY, 2 IEF, 3 TLT, 4 VCSH,
# 5 VCIT, 6 VCLT, 7 MBB, 8 TIP, 9 EMB, 10 HYG. The weights that a scenario lists add up to 100%.
index: core-bond
parameters: {base_date: 2023-12-29}

scenarios:
  - name: Each fund has the weight range of its clause
    derivation: Model-derived from §8.1(a)(i) to (iii), read against Table 1.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-12-28,100,100,100,100,100,100,100,100,100,100
        held_until: 2023-12-29
    expect:
      max_weight[1]: 0.3
      max_weight[2]: 0.3
      max_weight[3]: 0.3
      max_weight[4]: 0.2
      max_weight[5]: 0.2
      max_weight[6]: 0.2
      max_weight[7]: 0.4
      max_weight[8]: 0.2
      max_weight[9]: 0.2
      max_weight[10]: 0.2
      min_weight[7]: 0.1

  - name: Treasuries stop at 60%, and MBB keeps its 10%
    derivation: >
      Model-derived. Filling from the best fund down, SHY and IEF take 30% each, which leaves TLT nothing under (vi).
      MBB must have 10% under (iii), so VCSH takes its 20% and VCIT the last 10%.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,101.0,100.9,100.8,100.7,100.6,100.5,100.4,100.3,100.2,100.1
        held_until: 2023-12-29
    expect:
      selected_weight[1]: {2023-12-29: 0.3}
      selected_weight[2]: {2023-12-29: 0.3}
      selected_weight[4]: {2023-12-29: 0.2}
      selected_weight[5]: {2023-12-29: 0.1}
      selected_weight[7]: {2023-12-29: 0.1}

  - name: The last three funds stop at 20%, and Treasuries keep their 20%
    derivation: >
      Model-derived. HYG takes the whole 20% of (ix), and MBB its 40%. Treasuries are the worst but must have 20% under
      (v), which goes to TLT. VCLT takes the last 20%.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,100.1,100.2,100.3,100.4,100.5,100.6,100.7,100.8,100.9,101.0
        held_until: 2023-12-29
    expect:
      selected_weight[3]: {2023-12-29: 0.2}
      selected_weight[6]: {2023-12-29: 0.2}
      selected_weight[7]: {2023-12-29: 0.4}
      selected_weight[10]: {2023-12-29: 0.2}

  - name: Corporates stop at 40%
    derivation: >
      Model-derived. VCIT and VCSH take 20% each, which leaves VCLT nothing under (viii). EMB takes the 20% of (ix), IEF
      the 20% of (v), and MBB the last 20%.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,100.2,100.3,100.1,100.9,101.0,100.8,100.4,100.6,100.7,100.5
        held_until: 2023-12-29
    expect:
      selected_weight[2]: {2023-12-29: 0.2}
      selected_weight[4]: {2023-12-29: 0.2}
      selected_weight[5]: {2023-12-29: 0.2}
      selected_weight[7]: {2023-12-29: 0.2}
      selected_weight[9]: {2023-12-29: 0.2}

  - name: Corporates keep their 10%
    derivation: >
      Model-derived. TIP takes the 20% of (ix), TLT 30% and MBB 40%. SHY is next best, but (vii) gives the last 10% to
      VCSH.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,100.5,100.4,100.7,100.3,100.2,100.1,100.6,101.0,100.9,100.8
        held_until: 2023-12-29
    expect:
      selected_weight[3]: {2023-12-29: 0.3}
      selected_weight[4]: {2023-12-29: 0.1}
      selected_weight[7]: {2023-12-29: 0.4}
      selected_weight[8]: {2023-12-29: 0.2}

  - name: The volatility limit binds, and a full tie goes to the smallest weights in order
    derivation: >
      Model-derived. TLT alone gains 10%, so the volatility is its weight times 3.3806 ln 1.1 = 32.22%. That allows 15%
      and not 20%. The rest ties on both counts. SHY gets nothing and IEF the 5% that (v) still needs; the other 80%
      goes as late in Table 1 as it can.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,100,100,110,100,100,100,100,100,100,100
        held_until: 2023-12-29
    expect:
      selected_weight[2]: {2023-12-29: 0.05}
      selected_weight[3]: {2023-12-29: 0.15}
      selected_weight[6]: {2023-12-29: 0.2}
      selected_weight[7]: {2023-12-29: 0.4}
      selected_weight[10]: {2023-12-29: 0.2}
      selected_volatility: {2023-12-29: 0.0483310824}

  - name: The limit is a parameter
    derivation: Model-derived. As above, with 20% × 32.22% = 6.44% inside a limit of 7%, and 25% outside it.
    parameters: {volatility_limit: 7%}
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,100,100,110,100,100,100,100,100,100,100
        held_until: 2023-12-29
    expect:
      selected_weight[3]: {2023-12-29: 0.2}
      selected_weight[6]: {2023-12-29: 0.2}
      selected_weight[7]: {2023-12-29: 0.4}
      selected_weight[10]: {2023-12-29: 0.2}

  - name: A limit that no portfolio meets rises a point at a time
    derivation: >
      Model-derived from (e). MBB gains 20%, so its smallest weight alone gives 10% × 3.3806 ln 1.2 = 6.164%, and the
      limit rises twice, to 7%. TLT gains 1%, and each 5% of it adds 0.168%. Four steps give 6.836% and five 7.005%, so
      TLT has 20%.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,100,100,101,100,100,100,120,100,100,100
        held_until: 2023-12-29
    expect:
      selected_weight[3]: {2023-12-29: 0.2}
      selected_weight[7]: {2023-12-29: 0.1}
      selected_volatility: {2023-12-29: 0.0683635873}
    notices: ["no portfolio met the limit; the one selected has a volatility of 0.0684."]

  - name: A tie in performance goes to the lower volatility
    derivation: >
      Model-derived from (d). HYG gains 1% and loses it again, so every performance is zero and any HYG adds volatility.
      Without HYG, the smallest weights in order leave EMB the 20% that HYG would have had.
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,100,100,100,100,100,100,100,100,100,100
          2023-12-15,100,100,100,100,100,100,100,100,100,101
          2023-12-18,100,100,100,100,100,100,100,100,100,100
        held_until: 2023-12-29
    expect:
      selected_weight[3]: {2023-12-29: 0.2}
      selected_weight[6]: {2023-12-29: 0.2}
      selected_weight[7]: {2023-12-29: 0.4}
      selected_weight[9]: {2023-12-29: 0.2}
      selected_volatility: {2023-12-29: 0}

  - name: Performance averages the growth over 21, 63 and 126 days
    derivation: >
      Model-derived from (b). Those look-backs reach 2023-11-29, 2023-09-29 and 2023-06-30, and SHY has another price on
      each side of each. With 60% in SHY and the rest flat, it is 0.6 / 3 × (120 / 110 + 120 / 100 + 120 / 80) + 0.4 -
      1.
    override: |
      selected_weight[t, i in constituent] on selection_date = (| 60% if i = 1 | 40% if i = 7 | 0% otherwise)
      selected_performance[t] on selection_date = performance(selected_weight[t], t)
    tables:
      prices:
        rows: |
          date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
          2023-05-01,75,100,100,100,100,100,100,100,100,100
          2023-06-30,80,100,100,100,100,100,100,100,100,100
          2023-07-03,90,100,100,100,100,100,100,100,100,100
          2023-09-29,100,100,100,100,100,100,100,100,100,100
          2023-10-02,105,100,100,100,100,100,100,100,100,100
          2023-11-29,110,100,100,100,100,100,100,100,100,100
          2023-11-30,120,100,100,100,100,100,100,100,100,100
        held_until: 2023-12-29
    expect:
      selected_performance: {2023-12-29: 0.1581818182}
