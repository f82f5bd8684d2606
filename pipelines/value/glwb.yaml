# A new lifetime withdrawal benefit, typed as a book of one. Every rate is per year.
book:
  policies:
    - id: GLWB
      product: GLWB
      sex: M
      birthDate: 1960-01-01
      issueDate: 2025-01-01
      valuationDate: 2025-01-01
      accountValue: 100000
      livingBase: 100000
      livingRule: return-of-premium # or ratchet, or roll-up with livingRollUp and withdrawalAge
      withdrawalRate: 0.05
      riderFee: 0.004
market:
  type: indices
  indices:
    equity: { annualVolatility: 0.15 }
  rates: { curve: 0.04 }
