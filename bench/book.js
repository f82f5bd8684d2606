// A hedged book: the kernel beside Numba's bumping, and book-large as a whole command.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadHedgedBook } from "../dist/hedging/book/load.js";
import { makeBookMarket } from "../dist/markets/book-market.js";
import { loadPipeline } from "../dist/pipeline/spec/load.js";
import { loadModel } from "../dist/pipeline/spec/pipeline.js";
import { overrideOf } from "../dist/spec/overrides.js";
import { formatCount } from "../dist/text/format.js";
import { inTempFolder, tailnest } from "./command.js";
import { bestSeconds, onThisThread, processorClock, runPythonPeer, show } from "./measure.js";

const POLICIES = { kernel: 128, large: 190_000 };
const SCENARIOS = 10_000;
const EVERY_POLICY = { policies: "all", innerPaths: 8, sampling: "shared", stream: [1, "bench"] };

const largeWith = (policies) => loadPipeline("book-large", [overrideOf("book.synthetic", policies)]);

export async function kernel() {
  const pipeline = await largeWith(POLICIES.kernel);
  const [model, { roll, setup }] = [await loadModel(pipeline), await loadHedgedBook(pipeline)];
  const { shocks, rates, curve } = makeBookMarket(setup.market);
  const scenarios = model.draw(1, 1);
  const tables = { ...scenarios, curve, loadings: rates.loadings, variances: rates.variances };
  const problem = {
    policies: roll.policies.map((policy) => ({ ...policy, deathRates: [...policy.deathRates] })),
    ...{ basis: setup.basis, root: shocks.root, memory: rates.memory, shock: rates.shock },
    ...{ volatilities: shocks.volatility.byRegime, volatileNext: shocks.volatility.volatileNext },
    ...Object.fromEntries(
      Object.entries(tables).flatMap(([name, values]) => (ArrayBuffer.isView(values) ? [[name, [...values]]] : [])),
    ),
  };
  const peer = await inTempFolder((folder) => {
    writeFileSync(join(folder, "problem.json"), JSON.stringify(problem));
    return runPythonPeer("Numba", "numba_hedge.py", [join(folder, "problem.json")]);
  });
  const request = { scenarios, rows: Int32Array.of(0), plan: EVERY_POLICY };
  const seconds = await bestSeconds(() => model.simulate(onThisThread, request), 8, processorClock);
  const { positions } = await model.trace(onThisThread, { ...request, plan: { ...EVERY_POLICY, innerPaths: 64 } });
  const sums = Object.values(positions).map((amounts) => amounts.reduce((sum, amount) => sum + amount));
  sums.push(-sums.pop() * rates.loadings[setup.hedge.bondMonths]);
  show("one policy hedged monthly to its end on 8 paths, draws included", (1000 * seconds) / POLICIES.kernel, "ms");
  show("Numba by bumping, on paths that are already drawn", (1000 * peer?.seconds) / POLICIES.kernel, "ms");
  show("Numba / ours", peer?.seconds / seconds, "×", { atLeast: 20 });
  // The two have different paths, so this is their noise. It shows only that they hedge the same thing.
  const gaps = sums.map((sum, at) => Math.abs(peer?.greeks[at] / sum - 1));
  show("largest gap between their Greeks, summed over the dates", 100 * Math.max(...gaps), "%", { atMost: 10 });
}

/** The seconds that every policy takes on 8 paths in one scenario, on two threads. */
async function bruteForceSeconds(whole) {
  const [policies, scenarios] = [whole / 20, 10];
  const settings = { "book.synthetic": policies, "scenarios.count": scenarios, "risk.level": 0.5, proxies: ["labels"] };
  const run = (stageOne) => tailnest(["generate", "book-large", "--threads", "2"], { ...settings, stageOne });
  const [all, idle] = [await run({ policies: "all", innerPaths: 8 }), await run({ policies: 1, innerPaths: 8 })];
  return (((all.wallSeconds - idle.wallSeconds) / scenarios) * whole) / policies;
}

/** `cut` divides the policies and the scenarios, to try the benchmark out. The targets are for a `cut` of 1. */
export async function wholeBook(cut = 1) {
  const [policies, scenarios] = [POLICIES.large / cut, SCENARIOS / cut];
  const run = (synthetic, count) =>
    tailnest(["run", "book-large", "--threads", "2"], { "book.synthetic": synthetic, "scenarios.count": count });
  const [fewScenarios, fewPolicies] = [await run(policies, scenarios / 10), await run(policies / 10, scenarios)];
  const whole = await run(policies, scenarios);
  const { answer } = whole;
  show("book-large on two threads: time", whole.wallSeconds, "s", { atMost: 600 });
  show("  on processors", whole.processorSeconds, "s");
  show("  peak memory", whole.megabytes, "MB", { atMost: 2000 });
  for (const [name, value, interval] of [
    ["CVaR", answer.cvar, answer.cvarInterval],
    ["VaR", answer.var, answer.varInterval],
  ])
    console.log(
      `    ${name} at ${answer.level}: ${formatCount(value)} (95% interval ${interval.map(formatCount).join(" to ")})`,
    );
  console.log(`    with no hedge: CVaR ${formatCount(whole.unhedged.cvar)} and VaR ${formatCount(whole.unhedged.var)}`);
  show("  its answer is reliable", Number(answer.reliable), "", { atLeast: 1 });
  show(
    "  every policy in every scenario on 8 paths / that",
    (scenarios * (await bruteForceSeconds(policies))) / whole.wallSeconds,
    "×",
    { atLeast: 1000 },
  );
  show("  a tenth of the policies / that", fewPolicies.wallSeconds / whole.wallSeconds, "×", { atLeast: 0.667 });
  show("  that / a tenth of the scenarios", whole.wallSeconds / fewScenarios.wallSeconds, "×", { atMost: 11 });
}

export default async function () {
  await kernel();
  await wholeBook();
}
