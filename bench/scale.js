// How time and memory grow with the scenarios, and what checkpoints cost.
import { join } from "node:path";
import { journaled } from "../dist/compute/checkpoints.js";
import { JOB_SCRIPT, threadExecutor } from "../dist/compute/job.js";
import { ThreadPool } from "../dist/compute/thread-pool.js";
import { makeModel, modelSchema } from "../dist/hedging/contract/model.js";
import { generateBatches, simulatePooled, simulateRows } from "../dist/hedging/contract/simulation.js";
import { Journal } from "../dist/io/journal.js";
import { drawScenarios } from "../dist/markets/draw.js";
import { range } from "../dist/math/moments.js";
import { inTempFolder, tailnest } from "./command.js";
import { bestSeconds, show } from "./measure.js";

const model = modelSchema.parse({ contract: {}, market: {} });
const planOf = (innerPaths) => ({ innerPaths, sampling: "shared", stream: [1] });

/** The seconds that `work` takes on an executor, without and with a journal. */
async function withAndWithout(executor, folder, work) {
  let [plain, saved] = [Infinity, Infinity];
  for (let round = 0; round < 6; round++) {
    const journal = new Journal(join(folder, `${round}.journal`));
    plain = Math.min(plain, await bestSeconds(() => work({ executor, onProgress() {} }), 1));
    saved = Math.min(
      saved,
      await bestSeconds(() => work({ executor: journaled(executor, journal), onProgress() {} }), 1),
    );
    journal.close();
  }
  return [plain, saved];
}

/** The paper's two stages at a margin of 5%. Stage one writes by far the most for its work. */
async function showCheckpointCost(executor) {
  const scenarios = drawScenarios(makeModel(model).market, 240, 1, 0, 800);
  const stageOne = (workers) => generateBatches(workers, model, { seed: 1, count: 8000 }, planOf(100), () => {});
  const stageTwo = (workers) => simulateRows(workers, { model, scenarios, rows: range(0, 800), plan: planOf(1000) });
  const one = await inTempFolder((folder) => withAndWithout(executor, folder, stageOne));
  const two = await inTempFolder((folder) => withAndWithout(executor, folder, stageTwo));
  show("checkpoints' cost in stage one", 100 * (one[1] / one[0] - 1), "%", { atMost: 3 });
  show("checkpoints' cost in both stages", 100 * ((one[1] + two[1]) / (one[0] + two[0]) - 1), "%", { atMost: 3 });
}

function poolingSeconds(executor, count) {
  const scenarios = drawScenarios(makeModel(model).market, 240, 1, 0, count);
  return bestSeconds(
    () => simulatePooled({ executor, onProgress() {} }, { model, scenarios, rows: range(0, count), plan: planOf(2) }),
    1,
  );
}

export default async function () {
  const pool = new ThreadPool(2);
  const executor = threadExecutor(pool, JOB_SCRIPT);
  await showCheckpointCost(executor);
  show(
    "mixture-lr at 40,000 scenarios / at 4,000",
    (await poolingSeconds(executor, 40_000)) / (await poolingSeconds(executor, 4000)),
    "×",
    { atMost: 12 },
  );
  await pool.close();

  const runs = [];
  for (const count of [50_000, 500_000]) {
    runs.push(await tailnest(["run", "gmwb-fast"], { "scenarios.count": count, "stageTwo.innerPaths": 200 }));
    show(`gmwb-fast at ${count} scenarios, 200 paths in stage two`, runs.at(-1).wallSeconds, "s");
    show("  peak memory", runs.at(-1).megabytes, "MB", { atMost: 2000 });
  }
  show("time at 500,000 / at 50,000", runs[1].wallSeconds / runs[0].wallSeconds, "×", { atMost: 11 });
}
