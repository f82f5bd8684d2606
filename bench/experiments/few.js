// What the recipes of gmwb-few get from 1,000 and 5,000 scenarios, on seeds that they were not tuned on.
import { tailnest } from "../command.js";
import { show } from "../measure.js";

export default async function () {
  for (const [count, seeds, most] of [
    [1000, [1, 2, 3, 4, 5], 5.7],
    [5000, [1, 2, 3], 5],
  ]) {
    for (const seed of seeds) {
      const stageTwo = { innerPaths: 1, margins: [0.02], audit: 0 };
      const { proxies } = await tailnest(["run", "gmwb-few"], { seed, "scenarios.count": count, stageTwo });
      for (const { name, errors, margins } of proxies) {
        const label = `${count} scenarios, seed ${seed}, ${name}`;
        const isBest = name === "best";
        show(
          `${label}: test error ${errors.test.toFixed(3)}, true RMSE`,
          errors.trueRmse,
          "",
          isBest ? { atMost: most } : undefined,
        );
        show(
          `${label}: tail found`,
          100 * margins[0].tailMatch,
          "%",
          isBest && count === 5000 ? { atLeast: 96 } : undefined,
        );
      }
    }
  }
}
