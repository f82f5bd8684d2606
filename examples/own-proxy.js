// Sets a proxy of your own beside built-in ones, on the same scenarios and labels. It writes to the current folder.
import { run } from "tailnest";

/** A hedge that trades once a month loses most where the index moves most. */
const roughness = (returns) => returns.reduce((sum, value) => sum + value * value, 0);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

const line = {
  name: "line",
  fit(returns, labels) {
    const inputs = returns.map(roughness);
    const [x, y] = [mean(inputs), mean(labels)];
    const covariance = mean(inputs.map((input, row) => (input - x) * (labels[row] - y)));
    this.slope = covariance / mean(inputs.map((input) => (input - x) ** 2));
    this.intercept = y - this.slope * x;
  },
  predict(returns) {
    return returns.map((row) => this.intercept + this.slope * roughness(row));
  },
};

const { proxies, truth } = await run({
  name: "own-proxy",
  contract: { type: "gmmb", months: 24 },
  scenarios: { count: 1000 },
  stageOne: { innerPaths: 16 },
  proxies: [line, "mlr", "delta"],
  stageTwo: { innerPaths: 200, margins: [0.1] },
});

console.log(`true CVaR ${truth.cvar.toFixed(1)}`);
for (const { name, margins } of proxies) {
  const [{ cvar, reliable }] = margins;
  console.log(`${name}: CVaR ${cvar.toFixed(1)}, ${reliable ? "reliable" : "not reliable"}`);
}
