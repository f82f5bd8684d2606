// Values a small book today, and then finds the tail of its hedged losses. It writes to the current folder.
import { run, value } from "tailnest";

const holder = { sex: "F", birthDate: "1960-01-01", issueDate: "2020-01-01", valuationDate: "2025-01-01" };
const terms = { ...holder, accountValue: 100_000, riderFee: 0.008 };
const policies = [
  { ...terms, product: "GMMB", livingBase: 105_000, maturityDate: "2028-01-01" },
  { ...terms, product: "GMDB", deathBase: 120_000, maturityDate: "2030-01-01" },
];
const book = { policies }; // or { file: "policies.csv" }
const market = {
  type: "indices",
  indices: { equity: { annualMean: 0.06, annualVolatility: 0.16 } },
  rates: { curve: { 1: 0.028, 10: 0.035 } },
};

const { netValue, netStandardError, deltas } = await value({ name: "book", book, market, paths: 20_000 });
console.log(`net value ${netValue.toFixed(2)} ± ${netStandardError.toFixed(2)}`);
console.log(`delta ${deltas.equity.value.toFixed(2)}`);

// A large book is sampled in each scenario: see the built-in book-quick.
const { answer, unhedged } = await run({
  name: "book",
  book,
  market,
  hedge: { everyMonths: 3, cost: 0.0002 },
  horizonMonths: 24,
  scenarios: { count: 600 },
  proxies: [{ type: "delta", steps: 500 }],
  stageTwo: { policies: "all", innerPaths: 512, margins: [0.1] },
});
console.log(`CVaR ${answer.cvar.toFixed(2)} with the hedge, and ${unhedged.cvar.toFixed(2)} without`);
console.log(`reliable: ${answer.reliable}`);
