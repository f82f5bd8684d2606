import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { selectScenarios } from "../../src/markets/scenarios.js";
import { range } from "../../src/math/moments.js";
import { Run } from "../../src/pipeline/run.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { openScenarioFile } from "../../src/pipeline/store/dataset-file.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { csv, expectReturns, refusal } from "../io/sample-files.js";
import { COUNT, keysOf, longFile, RETURNS, SERIES, wideFile } from "../markets/scenario-set/samples.js";
import { tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";
import { resourcesIn } from "../support/runs.js";

const root = tempFolder();
const at = (name) => join(root, name);
mkdirSync(at("in"));
copyFileSync(longFile(), at("in/set.csv"));
writeFileSync(at("in/loss.csv"), csv([["id", "loss"], ...SERIES.large.map((path, id) => [id + 1, 100 - path[24]])]));
const own = {
  stageOne: { lossFile: "loss.csv" },
  stageTwo: { lossFile: "loss.csv" },
  proxies: ["labels"],
  risk: { level: 0.75 },
};
writeFileSync(
  at("in/own.yaml"),
  JSON.stringify({ scenarios: { ...keysOf(() => "set.csv"), yieldType: "bond-equivalent" }, ...own }),
);

async function run(...sets) {
  const started = await Run.open(await loadPipeline(at("in/own.yaml"), sets.map(parseOverride)), resourcesIn(root));
  return { results: await runStage(started, "run"), isReused: started.timings.get("scenarios") === null };
}

async function contentsOf(path) {
  const { scenarios, ids } = await openScenarioFile(path, {});
  return { ...selectScenarios(scenarios, range(0, scenarios.count)), ids };
}

test("a set with loss files needs no market, and its files count by their contents", async () => {
  const { results } = await run();
  const worst = SERIES.large
    .map((path) => 100 - path[24])
    .sort((a, b) => b - a)
    .slice(0, COUNT / 4);
  expect(results.proxies[0].margins[0].cvar).toBeCloseTo(worst.reduce((sum, loss) => sum + loss) / worst.length, 10);
  copyFileSync(at("in/set.csv"), at("copy.csv"));
  expect((await run(`scenarios.yields.0.25=${at("copy.csv")}`)).isReused).toBe(true);
  writeFileSync(at("copy.csv"), readFileSync(at("in/set.csv"), "utf8").replace("-0.002,", "-0.00201,"));
  expect((await run(`scenarios.yields.0.25=${at("copy.csv")}`)).isReused).toBe(false);
});

test("import, export and import again keep every bit that a run reads", async () => {
  const imported = JSON.parse(await commandOutput(root, ["import", "in/own.yaml", "--to", "set.arrow", "--json"]));
  expect(imported).toMatchObject({
    scenarios: COUNT,
    months: 24,
    indices: [{ name: "large" }, { name: "bonds" }],
    warnings: [],
  });
  expect(imported.firstCurve[0].zeroRate).toBeCloseTo(2 * Math.log(1 - 0.001), 8);
  await commandOutput(root, ["export", "set.arrow", "--to", "out.csv"]);
  expect(await commandOutput(root, ["import", "out.csv", "--to", "again.parquet"])).toMatch(
    /correlation +large +bonds/,
  );
  await run();
  const expected = await contentsOf(at("datasets/own/dataset.arrow"));
  for (const file of ["set.arrow", "out.csv", "again.parquet"]) expect(await contentsOf(at(file))).toEqual(expected);
  expect((await run(`scenarios.file=${at("set.arrow")}`)).results.scenarios).toBe(COUNT);
  expectReturns(
    (await openScenarioFile(at("out.csv"), { column: "log_return_bonds" })).scenarios.returns,
    RETURNS.bonds.flat(),
  );
  expect(await refusal(commandOutput(root, ["import", "in/loss.yaml", "--to", "x.arrow"]))).toMatch(/does not exist/);
});

test("a contract takes a set of one index as it takes that file, and no other set", async () => {
  const file = wideFile(SERIES.large);
  const cvarOf = async (scenarios) => {
    writeFileSync(
      at("one.yaml"),
      JSON.stringify({
        contract: { months: 12 },
        scenarios,
        proxies: ["labels"],
        risk: { level: 0.75 },
        stageTwo: { innerPaths: 8 },
        truth: "none",
      }),
    );
    return (await runStage(await Run.open(await loadPipeline(at("one.yaml")), resourcesIn(root)), "run")).proxies[0]
      .margins[0].cvar;
  };
  expect(await cvarOf({ files: { us: file } })).toBe(await cvarOf({ file }));
  expect(await refusal(cvarOf({ files: { us: file, eu: file } }))).toMatch(/a contract follows only one/);
  expect(await refusal(cvarOf({ files: { us: file }, yields: { 1: file }, yieldType: "zero" }))).toMatch(
    /would go unused/,
  );
  expect(await refusal(cvarOf({ files: { us: file }, yields: { "3m": file } }))).toMatch(/by its tenor in years/);
});
