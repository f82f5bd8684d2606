// What the best recipe of gmwb-few gets from 1,000 and 5,000 scenarios, on seeds that it was not tuned on.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { tailnest } from "../command.js";
import { show } from "../measure.js";

const { proxies: recipes } = parse(readFileSync(new URL("../../pipelines/gmwb-few.yaml", import.meta.url), "utf8"));

/** Runs gmwb-few with only these of its proxies, and next to no stage two. */
export async function rankWith(isWanted, settings) {
  const stageTwo = { innerPaths: 1, margins: [0.02], audit: 0 };
  return (await tailnest(["run", "gmwb-few"], { proxies: recipes.filter(isWanted), stageTwo, ...settings })).proxies;
}

export default async function () {
  for (const [count, seeds, most] of [
    [1000, [2001, 2002, 2003, 2004], 5.7],
    [5000, [2005, 2006], 5],
  ]) {
    for (const seed of seeds) {
      const [labels, best] = await rankWith(({ type }) => type !== "fnn", { seed, "scenarios.count": count });
      const label = `${count} scenarios, seed ${seed}`;
      const [theirs, ours] = [labels, best].map(({ margins }) => 100 * margins[0].tailMatch);
      show(`${label}: true RMSE (labels ${labels.errors.trueRmse.toFixed(2)})`, best.errors.trueRmse, "", {
        atMost: most,
      });
      show(`${label}: tail found (labels ${theirs.toFixed(1)})`, ours, "%", count === 5000 && { atLeast: 96 });
    }
  }
}
