index: core-bond
tables:
  prices:
    rows: |
      date,SHY,IEF,TLT,VCSH,VCIT,VCLT,MBB,TIP,EMB,HYG
      2003-11-26,100,100,100,100,100,100,100,100,100,100
      2004-06-14,100,100,100,100,100,100,101,100,100,100
    held_until: 2004-06-14

scenarios:
  - name: The index starts at 100 on 2004-06-01, fully invested
    derivation: >
      Model-derived. The data starts exactly 126 days before the month-end of 2004-05-28. On flat prices the tie rule
      gives MBB 40%, so its 1% adds 0.4. The exchange was shut on 2004-06-11.
    expect:
      weight[MBB]: {2004-06-01: 0.4}
      published: {2004-05-28: missing, 2004-06-01: 100, 2004-06-11: missing, 2004-06-14: 100.4}

  - name: Too little history is an error that names the first date that works
    derivation: Model-derived. A base date in May needs the selection of 2004-04-30, which has fewer than 126 returns.
    parameters: {base_date: 2004-05-28}
    error: {code: missing-history, contains: [works, 2004-06-01]}
