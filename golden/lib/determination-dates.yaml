index: lib/determination-dates
tables:
  levels: |
    date,level
    2025-01-02,102
    2025-01-03,103
    2025-01-06,106
    2025-01-07,107
    2025-01-08,108
    2025-01-10,110
    2025-01-13,113
  determinations: |
    scheduled_date,final_date
    2025-01-03,2025-01-08

scenarios:
  - name: An undisrupted date stands
    derivation: Model-derived. Nothing is known on the 2nd; from the 3rd on, the level is the 3rd's.
    to: 2025-01-13
    expect:
      date_used[2025-01-03]: {2025-01-02: missing, 2025-01-03: 2025-01-03, 2025-01-13: 2025-01-03}
      level_used[2025-01-03]: {2025-01-02: missing, 2025-01-03: 103, 2025-01-13: 103}

  - name: Each date moves to its own next undisrupted day
    derivation: >
      Model-derived. The 2nd stands. The 3rd and the 6th are declared disrupted, so the 3rd moves to the 7th, though
      the index has levels on both.
    to: 2025-01-13
    tables:
      determinations: |
        scheduled_date,final_date
        2025-01-02,2025-01-07
        2025-01-03,2025-01-08
      note_disruptions: |
        date
        2025-01-03
        2025-01-06
    expect:
      level_used[2025-01-02]: {2025-01-07: 102}
      level_used[2025-01-03]: {2025-01-06: missing, 2025-01-07: 107, 2025-01-08: 107}
    notices: [2025-01-07 The Determination Date of 2025-01-03 is postponed to 2025-01-07]

  - name: A weekend and an unscheduled closure both postpone
    derivation: >
      Model-derived. Saturday the 4th moves to Monday. The exchange was due to open on the 9th and did not, so there is
      no level, and the 9th moves to its final date, which is undisrupted and needs no agent.
    to: 2025-01-13
    tables:
      determinations: |
        scheduled_date,final_date
        2025-01-04,2025-01-08
        2025-01-09,2025-01-10
    expect:
      level_used[2025-01-04]: {2025-01-06: 106}
      date_used[2025-01-09]: {2025-01-09: missing, 2025-01-10: 2025-01-10}
      level_used[2025-01-09]: {2025-01-10: 110}

  - name: On a disrupted final date the level is the agent's
    derivation: Model-derived. The 3rd cannot move beyond the 6th, which is disrupted too, so 106 is not used.
    to: 2025-01-13
    tables:
      determinations: |
        scheduled_date,final_date
        2025-01-03,2025-01-06
      note_disruptions: |
        date
        2025-01-03
        2025-01-06
      determined_levels: |
        date,level
        2025-01-06,99
    expect:
      date_used[2025-01-03]: {2025-01-03: missing, 2025-01-06: 2025-01-06, 2025-01-07: 2025-01-06}
      level_used[2025-01-03]: {2025-01-06: 99, 2025-01-07: 99}

  - name: No date moves beyond a final date on which the exchange is shut
    derivation: >
      Model-derived. Friday the 3rd is disrupted, and so is Saturday the 4th, a non-trading day. Monday is too late for
      either, so the agent determines the level on Sunday, their final date.
    to: 2025-01-13
    tables:
      determinations: |
        scheduled_date,final_date
        2025-01-03,2025-01-05
        2025-01-04,2025-01-05
      note_disruptions: |
        date
        2025-01-03
      determined_levels: |
        date,level
        2025-01-05,99
    expect:
      date_used[2025-01-03]: {2025-01-03: missing, 2025-01-06: 2025-01-05}
      level_used[2025-01-04]: {2025-01-06: 99}

  - name: The agent's level is never guessed
    derivation: Model-derived. The 9th has no level and is its own final date, and the agent has given none.
    to: 2025-01-13
    override: |
      start 2025-01-10
      level[t] = sum(level_used[last trading_day, n] for n in determination)
      publish level to 2 decimals
    tables:
      determinations: |
        scheduled_date,final_date
        2025-01-09,2025-01-09
    error: {code: rule-failed, contains: [must determine the level of 2025-01-09]}

  - name: A final date before its scheduled date is an error
    derivation: Model-derived. A date can only be postponed.
    to: 2025-01-13
    tables:
      determinations: |
        scheduled_date,final_date
        2025-01-07,2025-01-06
    error: {code: assertion, contains: [is before the scheduled date]}

  - name: An index's own levels can take the place of the table
    derivation: >
      Model-derived. 100 buys 2 shares of JPM at 50, and a dividend of 10 makes them 2.5. The 9th has no level, so it
      moves to the 10th, at 2.5 × 44. Saturday the 11th is its own final date, so its level is the agent's.
    to: 2025-01-13
    override: |
      use "jpm-gtr" as gtr with base_date = 2025-01-08
      function closing_level(t) = gtr.published[t]
    tables:
      prices: |
        date,JPM
        2025-01-08,50
        2025-01-10,44
        2025-01-13,60
      dividends: |
        date,asset,amount
        2025-01-10,JPM,10
      determinations: |
        scheduled_date,final_date
        2025-01-09,2025-01-13
        2025-01-11,2025-01-11
      determined_levels: |
        date,level
        2025-01-11,99
      levels: ""
    expect:
      level_used[2025-01-09]: {2025-01-13: 110}
      level_used[2025-01-11]: {2025-01-13: 99}
