# The reserve of a synthetic book: CTE 70 with and without its hedge, and CTE 98.
book:
  synthetic: 1000
  funds:
    fund1: { indices: { large: 1 }, fee: 0.003 }
    fund2: { indices: { small: 1 }, fee: 0.005 }
    fund3: { indices: { international: 1 }, fee: 0.006 }
    fund4: { indices: { bonds: 1 }, fee: 0.008 }
    fund5: { indices: { money: 1 }, fee: 0.001 }
    fund6: { indices: { large: 0.6, small: 0.4 }, fee: 0.0038 }
    fund7: { indices: { large: 0.5, international: 0.5 }, fee: 0.0045 }
    fund8: { indices: { large: 0.5, bonds: 0.5 }, fee: 0.0055 }
    fund9: { indices: { small: 0.3, international: 0.7 }, fee: 0.0057 }
    fund10: { indices: { large: 0.2, small: 0.2, international: 0.2, bonds: 0.2, money: 0.2 }, fee: 0.0046 }
  lapse:
    rates: [0.01, 0.02, 0.02, 0.03, 0.03, 0.04, 0.04, 0.15, 0.05]
    dynamic: { floor: 0.5, slope: 1.25, threshold: 1.1 }
market:
  type: indices
  indices:
    large: { annualMean: [0.111, -0.0294], annualVolatility: [0.11, 0.2205] }
    small: { annualMean: [0.1333, -0.0508], annualVolatility: [0.1445, 0.2891] }
    international: { annualMean: [0.0834, -0.077], annualVolatility: [0.1259, 0.2518] }
    bonds: { annualMean: 0.0457, annualVolatility: 0.0313 }
    money: { annualMean: 0.0264, annualVolatility: 0.0065 }
  correlation:
    - [1, 0.8068, 0.7906, -0.1028, 0.0226]
    - [0.8068, 1, 0.7025, -0.1887, -0.0215]
    - [0.7906, 0.7025, 1, -0.1027, -0.0007]
    - [-0.1028, -0.1887, -0.1027, 1, 0.1559]
    - [0.0226, -0.0215, -0.0007, 0.1559, 1]
  switchProbability: [0.05, 0.2]
  rates:
    curve: { 1: 0.028, 10: 0.035 }
    annualVolatility: 0.008
    meanReversion: 0.1
hedge: { cost: 0.0002 }
horizonMonths: 360
reserve:
  errorFactor: 0.1
  surrenderCharges: [0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.01]
  expenses: { perPolicy: 100, inflation: 0.02, ofAccount: 0.008 } # ofAccount includes trail commission
scenarios: { count: 1000 }
stageOne: { policies: 8, innerPaths: 8 }
proxies: [{ type: delta, modelPoints: 64, steps: 3000 }]
stageTwo: { policies: 256, innerPaths: 8, margins: [0.05] }
