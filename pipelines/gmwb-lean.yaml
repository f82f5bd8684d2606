# The problem of gmwb-paper for under 2% of the standard budget: cross-fitting lets stage two use few paths.
name: gmwb-lean
seed: 1
contract: { type: gmwb }
market: { type: rsln }
scenarios: { count: 50000 }
risk: { level: 0.95, biasCorrection: jackknife }
proxies: [{ type: delta-pilot, scenarios: 6000, innerPaths: 16 }]
stageTwo: { estimator: cross-fit, innerPaths: 128, margins: [0.025] }
truth: { method: grid }
