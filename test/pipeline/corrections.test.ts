import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, expect, test } from "vitest";
import { SILENT } from "../../src/compute/work.js";
import { ArrowFile } from "../../src/io/arrow-file.js";
import { writeArrowFile } from "../../src/io/arrow-writer.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { CORRECTIONS, lackedBy } from "../../src/pipeline/store/corrections.js";
import { csv, save } from "../io/sample-files.js";
import { filesUnder, tempFolder } from "../support/cli.js";
import { settingsOf } from "../support/models.js";
import { runSmall, smallRun } from "../support/runs.js";

const TINY = { "scenarios.count": 100, "contract.months": 6 };
const ALL = ["stage one", "proxy qpr", "stage two", "true losses"];
const { length } = CORRECTIONS;
afterEach(() => CORRECTIONS.splice(length));

let made;
beforeAll(async () => {
  made = tempFolder();
  await runSmall(made, TINY);
});

function workspace() {
  const root = tempFolder();
  cpSync(made, root, { recursive: true });
  return root;
}

const correct = (stage, affects) => CORRECTIONS.push({ id: "test", stage, fault: "it was wrong", affects });

async function outcome(root, stage = "run", changes = {}) {
  const notes = [];
  const run = await smallRun(
    root,
    { ...TINY, ...changes },
    { observer: { ...SILENT, note: (text) => notes.push(text) } },
  );
  const results = await runStage(run, stage);
  return { ...results, notes, computed: [...run.timings].flatMap(([step, seconds]) => (seconds === null ? [] : step)) };
}

test.each([
  ["scenarios", ALL],
  ["stage one", ["stage one", "proxy qpr"]],
  ["proxy", ["proxy qpr"]],
  ["stage two", ["stage two"]],
  ["true losses", ["true losses"]],
])("a correction to %s has run make %j again, once", async (stage, steps) => {
  const root = workspace();
  correct(stage);
  const { computed, notes } = await outcome(root);
  expect(computed).toEqual(steps);
  expect(notes).toContainEqual(expect.stringMatching(/before a correction \(it was wrong\). Making it again/));
  expect((await outcome(root)).computed).toEqual([]);
});

test("a correction for other settings changes nothing", async () => {
  correct("scenarios", ({ contract }) => contract.type === "gmab");
  expect((await outcome(workspace())).computed).toEqual([]);
});

test("a later stage opens an uncorrected dataset with a warning, and what it makes from that is made again too", async () => {
  const [root, changes] = [workspace(), { proxies: ["mlr"] }];
  correct("stage one");
  const { computed, warnings } = await outcome(root, "train", changes);
  expect(computed).toEqual(["proxy mlr"]);
  expect(warnings[0]).toMatch(/^stage one: made by .* "tailnest run" makes it again/);
  expect((await outcome(root, "train", changes)).computed).toEqual([]);
  expect((await outcome(root, "run", changes)).computed.slice(0, 2)).toEqual(["stage one", "proxy mlr"]);
});

test("a loaded model that lacks a correction is used, with a warning", async () => {
  correct("proxy");
  const proxies = [{ type: "qpr", load: join(made, "models/small/qpr") }];
  const { warnings } = await outcome(workspace(), "train", { proxies });
  expect(warnings[0]).toMatch(/qpr was made by tailnest \S+ before a correction/);
});

test("stages of another release are reused, and the notes, the results and the page name it", async () => {
  const root = workspace();
  const record = join(root, "models/small/qpr/proxy.json");
  writeFileSync(
    record,
    JSON.stringify({ ...JSON.parse(readFileSync(record, "utf8")), version: "0.0.7", checksum: undefined }),
  );
  for (const name of filesUnder(root).filter((name) => name.endsWith(".arrow"))) {
    const file = await ArrowFile.open(join(made, name), null);
    const columns = file.names.map((column) => {
      const values = file.texts(column) ?? file.anyReader(column).select([...Array(file.rows).keys()]);
      return [column, { values, width: file.width(column) > 1 ? file.width(column) : undefined }];
    });
    await writeArrowFile(join(root, name), { ...file.stamp, version: "0.0.7" }, (append) =>
      append(file.rows, Object.fromEntries(columns)),
    );
  }
  const { computed, otherReleases, notes, files } = await outcome(root);
  expect([computed, otherReleases]).toEqual([[], ALL.map((step) => ({ step, version: "0.0.7" }))]);
  expect(notes).toContain("stage two: using what tailnest 0.0.7 made");
  expect(readFileSync(files.report, "utf8")).toContain(`Reused from tailnest 0.0.7: ${ALL.join(", ")}.`);
  expect((await outcome(made)).otherReleases).toEqual([]);
});

test.each([
  [{ type: "gmmb", months: 1200 }, { type: "gbm", volatility: 0.5 }, ["grid-range"]],
  [{ type: "gmab" }, {}, []],
  [{ type: "gmwb", months: 1200 }, { type: "gbm", volatility: 0.5 }, []],
])("the first release's true losses of %j under %j lack %j", (contract, market, ids) => {
  const settings = { ...settingsOf(contract, market), truth: { method: "grid" } };
  expect(lackedBy({ kind: "truth", settings }).map(({ id }) => id)).toEqual(ids);
});

test("a list of scenarios to rerun does not outlive the settings that asked for it, and is never an input", async () => {
  const root = workspace();
  const path = join(root, "reports/small/rerun.csv");
  writeFileSync(path, "id,loss\n1,2\n");
  await expect(outcome(root, "run", { stageTwo: { lossFile: path, margins: [0] } })).rejects.toThrow(/write over it/);
  await outcome(root);
  expect(filesUnder(root)).not.toContain("reports/small/rerun.csv");
});

test("all that an earlier release made from a user's scenarios or losses is made again, as it may have misread them", async () => {
  const file = join(made, "datasets/small/dataset.arrow");
  const lossFile = save(csv([["id", "loss"], ...Array.from({ length: 100 }, (_, id) => [id, id % 7])]));
  for (const [changes, steps] of [
    [{ "scenarios.file": file, truth: "none" }, ["stage one", "proxy qpr", "stage two"]],
    [{ stageOne: { lossFile }, truth: "none" }, ["scenarios", "proxy qpr"]],
  ]) {
    const root = tempFolder();
    const rows = CORRECTIONS.splice(0);
    await outcome(root, "run", changes).finally(() => CORRECTIONS.push(...rows));
    expect((await outcome(root, "run", changes)).computed).toEqual(steps);
    expect((await outcome(root, "run", changes)).computed).toEqual([]);
  }
});
