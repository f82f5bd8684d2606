// Green nested simulation of the built-in specs on one thread, and how its cost grows with the problem.

import runJob from "../dist/jobs.js";
import { loadLongevity } from "../dist/longevity/load.js";
import { estimateValues } from "../dist/longevity/simulate.js";
import { bestSeconds, show } from "./measure.js";

const workers = { executor: { slots: 1, run: ({ name }, input) => runJob({ name, input }) }, onProgress() {} };

function seconds(problem, scenarios, budget) {
  return bestSeconds(async () => {
    const estimate = await estimateValues(workers, { ...problem, scenarios }, "self-normalized", {
      budget,
      groups: 20,
      stream: [1],
    });
    estimate.values();
  });
}

export default async function () {
  for (const name of ["k-call", "q-call-spread", "annuity"]) {
    const { problem } = await loadLongevity(name);
    const small = await seconds(problem, 1000, 100_000);
    show(`${name}: 1,000 scenarios and 100,000 paths, one thread`, small, "s", { atMost: 1 });
    show(`${name}: ten times both, against that`, (await seconds(problem, 10_000, 1_000_000)) / small, "times", {
      atMost: 15,
    });
  }
}
