import { expect, test } from "vitest";
import { Run } from "../../src/pipeline/run.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { csv, levelsOf, logReturns, save, xlsx } from "../io/sample-files.js";
import { tempFolder } from "../support/cli.js";
import { resourcesIn } from "../support/runs.js";

const returns = logReturns(100, 12);
const scenarios = { file: save(csv(returns.map((path) => levelsOf(path)))) };
const losses = returns.map((path) => 100 - levelsOf(path)[12]);
const rows = (change: (loss: number, id: number) => number) => [
  ["id", "loss"],
  ...losses.map((loss, id) => [id, change(loss, id)]),
];
const noisy = { lossFile: save(csv(rows((loss, id) => loss + 100 * returns[(id + 1) % 100][0]))) };

async function run(keys: object, root = tempFolder()) {
  const file = save(
    JSON.stringify({ name: "own", scenarios, stageOne: noisy, proxies: ["labels"], risk: { level: 0.9 }, ...keys }),
  );
  return runStage(await Run.open(await loadPipeline(file), resourcesIn(root)), "run");
}

test.each([
  [-1, "sign"],
  [1000, "scale"],
  [0.01, "scale"],
  [1, undefined],
])("stage two's losses times %f disagree with stage one's in %s", async (factor, what) => {
  const lossFile = save(xlsx({ Other: rows(() => 1), Accurate: rows((loss) => factor * loss) }));
  const { warnings } = await run({ stageTwo: { lossFile, sheet: "Accurate", margins: [0.1] } });
  expect(/disagree with stage one's in (\w+)/.exec(warnings.join())?.[1]).toBe(what);
});

test("a contract that simulates stage two beside a loss file is a warning", async () => {
  const { warnings } = await run({ contract: { months: 12 }, stageTwo: { innerPaths: 4 } });
  expect(warnings.join()).toMatch(/tailnest simulates stage two for the pipeline's contract/);
});

test("a doubt about a file is still a warning when its dataset is up to date", async () => {
  const [keys, root] = [{ stageOne: { ...noisy, sheet: "Cheap" } }, tempFolder()];
  const { warnings } = await run(keys, root);
  expect(warnings.filter((warning) => /stageOne.sheet had no effect/.test(warning))).toHaveLength(1);
  expect((await run(keys, root)).warnings).toEqual(warnings);
});
