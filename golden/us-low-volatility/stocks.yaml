# §6. The Selection Dates are 2024-03-12, before the base date, and 2024-06-17. `securities` gives the operands.
index: us-low-volatility
parameters: {base_date: 2024-03-15, max_weight: 20%}
override: |
  input score[asset in stock] from securities
  input held[asset in stock] in percent from securities, default 0
  input delta[asset in stock] in percent from securities, default 100%
  input most[asset in stock] in percent from securities, default 100%
  input worth[asset in stock] from securities, default 1
  input cutoff[sector in sector] from targets, default 100
  input target[sector in sector] in percent from targets
  universe[t, i in stock] on selection_date = i != "OUT"
  eligible_sector[t, m in sector] on selection_date = m != "Small"
  volatility_score[t, i in stock] on selection_date = score[i]
  current_weight[t, i in stock] on selection_date = held[i]
  stock_delta_weight[t, i in stock] on selection_date = delta[i]
  stock_max_weight[t, i in stock] on selection_date = most[i]
  capitalization[t, i in stock] on selection_date = worth[i]
  percentile_score[t, m in sector] on selection_date = cutoff[m]
  target_sector_weight[t, m in sector] on selection_date = target[m]
tables:
  prices: {rows: "date,A,B,C,D\n2024-03-12,1,1,1,1", held_until: 2024-06-21}

scenarios:
  - name: A stock is eligible if it is calm and not barred, or if it is already held
    derivation: >
      Model-derived from §6.1 and §6.2, with a percentile of 5. A is at it and B above it. C is above it but held. D is
      restricted until the end of March. JPM, V and MA are barred by name, but E, restricted and held, stays. Holding
      does not help F, in a sector that is not eligible, or OUT, which is no Universe Stock.
    tables:
      prices: {rows: "date,A,B,C,D,E,F,OUT,JPM,V,MA\n2024-03-12,1,1,1,1,1,1,1,1,1,1", held_until: 2024-06-21}
      securities: |
        asset,sector,score,held
        A,X,5,0
        B,X,6,0
        C,X,6,1
        D,X,1,0
        E,X,1,1
        F,Small,1,1
        OUT,X,1,1
        JPM,X,1,0
        V,X,1,0
        MA,X,1,0
      targets: "sector,cutoff,target\nX,5,100"
      restrictions: "asset,start,end\nD,2024-01-02,2024-03-31\nE,2024-01-02,"
    expect:
      eligible[A]: {2024-06-17: true}
      eligible[B]: {2024-06-17: false}
      eligible[C]: {2024-06-17: true}
      eligible[D]: {2024-03-12: false, 2024-06-17: true}
      eligible[E]: {2024-06-17: true}
      eligible[F]: {2024-06-17: false}
      eligible[OUT]: {2024-06-17: false}
      eligible[JPM]: {2024-06-17: false}
      eligible[V]: {2024-06-17: false}
      eligible[MA]: {2024-06-17: false}
      reference_weight[C]: {2024-06-17: 0.01}
      reference_weight[OUT]: {2024-06-17: 0}
      turn[B]: {2024-06-17: 0}
      target_weight[B]: {2024-06-17: 0}

  - name: One sector walks up from its calmest stock while another walks down from its most volatile
    derivation: >
      Model-derived from §6.3 and §6.4, in percent. D is trimmed by its delta to 23, and I to the cap of 20. Up has 57
      and needs 62: A rises by its delta to 7, B falls to its maximum of 8, C rises to the cap, D stays above it, E
      takes the 3 that are left, and F is not reached. Down has 39 and needs 30: J goes to 0, I to 22 − 5, H gives up
      the last 3, and G is not reached. §6.5 then scales the total of 92 to 100.
    tables:
      prices: {rows: "date,A,B,C,D,E,F,G,H,I,J\n2024-03-12,1,1,1,1,1,1,1,1,1,1", held_until: 2024-06-21}
      securities: |
        asset,sector,score,held,delta,most
        A,Up,1,5,2,50
        B,Up,2,10,5,8
        C,Up,3,18,10,40
        D,Up,4,25,2,50
        E,Up,5,0,10,40
        F,Up,6,1,10,0.5
        G,Down,1,6,10,40
        H,Down,2,10,8,40
        I,Down,3,22,5,40
        J,Down,4,3,5,40
      targets: "sector,target\nUp,62\nDown,30"
    expect:
      capped_weight[C]: {2024-06-17: 0.18}
      capped_weight[D]: {2024-06-17: 0.23}
      capped_weight[I]: {2024-06-17: 0.2}
      upward[Up]: {2024-06-17: true}
      upward[Down]: {2024-06-17: false}
      turn[A]: {2024-06-17: 1}
      turn[J]: {2024-06-17: 1}
      target_weight[A]: {2024-06-17: 0.07}
      target_weight[B]: {2024-06-17: 0.08}
      target_weight[C]: {2024-06-17: 0.2}
      target_weight[D]: {2024-06-17: 0.23}
      target_weight[E]: {2024-06-17: 0.03}
      target_weight[F]: {2024-06-17: 0.01}
      target_weight[G]: {2024-06-17: 0.06}
      target_weight[H]: {2024-06-17: 0.07}
      target_weight[I]: {2024-06-17: 0.17}
      target_weight[J]: {2024-06-17: 0}
      preliminary_weight[D]: {2024-06-17: 0.25}

  - name: A step is four deltas at the first selection and one later, and a walk can end short of its target
    derivation: >
      Model-derived from §6.4, in percent. Up cannot reach 50: A and B get 4 or 1 times their deltas of 1 and 2. Down
      cannot reach 1: C and D fall from 15 by as much.
    tables:
      securities: "asset,sector,score,held,delta\nA,Up,1,0,1\nB,Up,2,0,2\nC,Down,1,15,1\nD,Down,2,15,2"
      targets: "sector,target\nUp,50\nDown,1"
    expect:
      target_weight[A]: {2024-03-12: 0.04, 2024-06-17: 0.01}
      target_weight[B]: {2024-03-12: 0.08, 2024-06-17: 0.02}
      target_weight[C]: {2024-03-12: 0.11, 2024-06-17: 0.14}
      target_weight[D]: {2024-03-12: 0.07, 2024-06-17: 0.13}

  - name: Of two equal scores, the larger company counts as the calmer
    derivation: >
      Model-derived from §6.4, in percent. Going up, the larger B comes first and takes all 15. Going down, the smaller
      C comes first and gives up all 4.
    tables:
      securities: "asset,sector,score,held,worth\nA,Up,1,0,1\nB,Up,1,0,2\nC,Down,1,10,1\nD,Down,1,10,2"
      targets: "sector,target\nUp,15\nDown,16"
    expect:
      target_weight[A]: {2024-06-17: 0}
      target_weight[B]: {2024-06-17: 0.15}
      target_weight[C]: {2024-06-17: 0.06}
      target_weight[D]: {2024-06-17: 0.1}

  - name: A sector within 1e-12 of its target takes no step
    derivation: >
      Model-derived from §6.4. X is 5e-13 short, so A stays above its maximum of 5%. Y is 1.05e-12 short, so it walks: C
      falls to 5% and D makes that up.
    tables:
      securities: "asset,sector,score,held,most\nA,X,1,10,5\nB,X,2,10,50\nC,Y,1,10,5\nD,Y,2,10,50"
      targets: "sector,target\nX,20.00000000005\nY,20.000000000105"
    expect:
      target_weight[A]: {2024-06-17: 0.1}
      target_weight[C]: {2024-06-17: 0.05}
      target_weight[D]: {2024-06-17: 0.15}

  - name: Weights below 0.001% are shared among the rest
    derivation: Model-derived from §6.5. A is just under the threshold and B at it. The rest total 80%.
    override: |
      input given[asset in stock] from securities
      target_weight[t, i in stock] on selection_date = given[i]
    tables:
      securities: "asset,sector,given\nA,X,0.0000099\nB,X,0.00001\nC,X,0.19999\nD,X,0.6"
    expect:
      preliminary_weight[A]: {2024-03-12: 0}
      preliminary_weight[B]: {2024-03-12: 0.0000125}
      preliminary_weight[D]: {2024-03-12: 0.75}
