// A problem whose answers are known: normal losses, seen through a noisy proxy and a noisy simulator.
import { groupSizes } from "../../src/hedging/plan.js";
import { RandomStream } from "../../src/math/random.js";
import { auditLots, defaultAuditSize } from "../../src/procedures/audit.js";
import { runStageTwo } from "../../src/procedures/stage-two.js";
import { rankDescending } from "../../src/risk/tail.js";

export const rankedBy = (predicted) => ({ predicted, ranking: rankDescending(predicted) });

export const risk = { level: 0.95, varMethod: "order-statistic", biasCorrection: "none" };
/** Of a standard normal at 95%: φ(1.645) / 0.05. */
export const NORMAL_CVAR = 2.062713;

export function planFor(total, seed, changes = {}) {
  const auto = { bound: "normal", initialMargin: 0.03, maxMargin: 0.15 };
  return {
    risk,
    effort: { innerPaths: 400 },
    auto,
    auditSize: defaultAuditSize(total),
    auditLots: auditLots(seed, total),
    ...changes,
  };
}

/** Normal losses, a proxy with errors of sd `proxyNoise`, and a simulator whose single paths have sd `pathNoise`. */
export function toy(total, seed, proxyNoise, pathNoise = 4) {
  const stream = new RandomStream([seed, "toy"]);
  const truth = new Float64Array(total).map(() => stream.normal());
  const ranking = rankedBy(truth.map((loss) => loss + proxyNoise * stream.normal()));
  const spent = new Map();
  async function simulate(rows, innerPaths, round) {
    const sizes = groupSizes(innerPaths);
    const sums = Array.from(rows, (row) => {
      spent.set(`${row} ${round}`, innerPaths);
      const own = new RandomStream([seed, row, round ?? ""]);
      return sizes.map((size) => size * truth[row] + Math.sqrt(size) * pathNoise * own.normal());
    });
    const totals = sums.map((groups) => groups.reduce((a, b) => a + b));
    const leftOut = sums.flatMap((groups, at) =>
      groups.map((sum, group) => (totals[at] - sum) / (innerPaths - sizes[group])),
    );
    const losses = Float64Array.from(totals, (sum) => sum / innerPaths);
    return { losses, jackknife: { leftOutLosses: Float64Array.from(leftOut), groupSizes: sizes } };
  }
  return { truth, ranking, simulate, spent };
}

export async function toyRuns(count, total, proxyNoise, margin) {
  const runs = [];
  for (let seed = 0; seed < count; seed++) {
    const problem = toy(total, seed, proxyNoise);
    runs.push({
      ...problem,
      ...(await runStageTwo(problem.ranking, margin, planFor(total, seed), problem.simulate)).estimate,
    });
  }
  return runs;
}
