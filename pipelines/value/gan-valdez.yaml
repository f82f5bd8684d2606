# Gan and Valdez's ten funds, risk-neutral market and conventions, on a synthetic book.
book:
  synthetic: 10000
  conventions: gan-valdez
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
market:
  type: indices
  indices:
    large: { annualVolatility: 0.1514 }
    small: { annualVolatility: 0.2052 }
    international: { annualVolatility: 0.1705 }
    bonds: { annualVolatility: 0.0429 }
    money: { annualVolatility: 0.005 }
  correlation:
    - [1, 0.7619, 0.5571, 0.2369, -0.0383]
    - [0.7619, 1, 0.4433, 0.1303, -0.0334]
    - [0.5571, 0.4433, 1, 0.1505, -0.0347]
    - [0.2369, 0.1303, 0.1505, 1, 0.036]
    - [-0.0383, -0.0334, -0.0347, 0.036, 1]
  rates:
    # The zero rates of their swap curve.
    curve:
      {
        1: 0.00280,
        2: 0.00578,
        3: 0.01013,
        4: 0.01430,
        5: 0.01780,
        7: 0.02314,
        10: 0.02810,
        15: 0.03203,
        20: 0.03399,
        30: 0.03595,
      }
