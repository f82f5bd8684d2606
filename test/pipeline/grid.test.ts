import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sets, tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";
import { runSmall, SMALL } from "../support/runs.js";

const root = tempFolder();
const compare = async (...flags) =>
  JSON.parse(await commandOutput(root, ["compare", "gmwb-quick", ...sets(SMALL), ...flags, "--json"]));
const vary = (...axes) => axes.flatMap((axis) => ["--vary", axis]);

test("several --vary flags make a grid, and each cell is the run with its values", async () => {
  const { keys, runs, files } = await compare(...vary("stageOne.innerPaths=4,8", "proxies.0=mlr,qpr"));
  expect(keys).toEqual(["stageOne.innerPaths", "proxies.0"]);
  expect(runs.map(({ value }) => value.join())).toEqual(["4,mlr", "4,qpr", "8,mlr", "8,qpr"]);
  expect(runs[2].proxies).toEqual((await runSmall(tempFolder(), runs[2].values)).proxies);
  const page = readFileSync(join(root, files.report), "utf8");
  expect(page).toContain("qpr with stageOne.innerPaths = 8, proxies.0 = qpr");
  expect(page).toContain("--vary stageOne.innerPaths=4,8 --vary proxies.0=mlr,qpr");
  expect(page).not.toMatch(/NaN|undefined/);
});

test("a warning that every run has is given once, and the others under their setting", async () => {
  const { warnings } = await compare("--set", "risk.level=0.98", ...vary("market.riskFreeRate=0.002,0.03"));
  expect(warnings.filter((warning) => warning.includes("holds only"))).toEqual([
    expect.stringMatching(/^in every run, /),
  ]);
  expect(warnings).toContainEqual(expect.stringMatching(/^with market.riskFreeRate = 0.03, .* 3% a month/));
});

const twenty = Array.from({ length: 20 }, (_, at) => at + 1).join();

test.each([
  [[`seed=${twenty}`, `stageOne.innerPaths=${twenty}`, `stageTwo.innerPaths=${twenty}`], "20 × 20 × 20 = 8,000 cells"],
  [["seed=1,2", "seed=3"], "names seed twice"],
  [["stageOne.innerPaths=1,2", "stageOne={}"], "would undo the earlier"],
])("a grid that cannot be meant is refused: %#", async (axes, message) => {
  await expect(compare(...vary(...axes))).rejects.toThrow(message);
});

test("--repeat gives the mean and standard error of the separate runs' errors and tail rates", async () => {
  const [procedure] = (await compare("--repeat", "2")).procedures;
  const [a, b] = await Promise.all(
    [1, 2].map(async (seed) => (await runSmall(tempFolder(), { seed, "scenarios.seed": 1 })).proxies[0]),
  );
  // Two draws have the standard error |x − y| / 2.
  const pair = (x, y) => [expect.closeTo((x + y) / 2, 10), expect.closeTo(Math.abs(x - y) / 2, 10)];
  for (const name of ["train", "test", "true", "trueRmse"])
    expect([procedure.errors[name], procedure.errorsStandardError[name]]).toEqual(pair(a.errors[name], b.errors[name]));
  expect([procedure.tailMatch, procedure.tailMatchStandardError]).toEqual(
    pair(a.margins[0].tailMatch, b.margins[0].tailMatch),
  );
});

test("--repeat shows no test error for the labels, and tells its standard runs apart", async () => {
  const flags = sets({ ...SMALL, proxies: [{ type: "labels", name: "noisy" }] });
  const text = await commandOutput(root, ["compare", "gmwb-quick", ...flags, "--repeat", "2"]);
  expect(text).toMatch(/^proxy +true error +true RMSE\nnoisy +0\.\d{4} ± /m);
  // Stage one's 10 paths, and 100 for 5% or 15% of the scenarios.
  const page = readFileSync(join(root, "reports", "small", "compare.html"), "utf8");
  for (const paths of [15, 25]) expect(page).toContain(`standard, ${paths} paths`);
});
