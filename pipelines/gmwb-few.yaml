# The most that a network gets from few scenarios, on their returns and noisy losses alone.
name: gmwb-few
seed: 1
contract: { type: gmwb }
market: { type: rsln }
scenarios: { count: 5000 }
risk: { level: 0.95 }
stageOne: { innerPaths: 100 }
proxies:
  - labels
  - type: lstm
    name: best
    units: [16]
    head: sum
    inputs: [square, cumulative, drawdown, month]
    detrend: true
    dropout: 0
    weightDecay: 0.01
    recurrentDecay: 0.15
    epochs: 40
    batchSize: 32
    learningRate: 0.03
    decay: 0.1
    average: 0.5
    blend: true
  - { type: fnn, inputs: [square, cumulative, drawdown], detrend: true, weightDecay: 1, batchSize: 64, epochs: 15 }
stageTwo: { innerPaths: 1000, margins: [0, 0.02, 0.05] }
truth: { method: grid }
