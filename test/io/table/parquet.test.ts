import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { InputError } from "../../../src/input/error.js";
import { selectScenarios } from "../../../src/markets/scenarios.js";
import { range } from "../../../src/math/moments.js";
import { exportTable, importScenarios } from "../../../src/pipeline/convert.js";
import { predict } from "../../../src/pipeline/predict.js";
import { openScenarioFile, writeDatasetFile } from "../../../src/pipeline/store/dataset-file.js";
import { ROOT, tempFolder } from "../../support/cli.js";
import { resourcesIn, runSmall } from "../../support/runs.js";
import { readWhole, refusal, save } from "../sample-files.js";

const fixture = (codec) => readFileSync(join(ROOT, `test/fixtures/parquet/duckdb-${codec}.parquet`));
const expected = {
  names: ["id", "n", "x", "v[1]", "v[2]", "date"],
  rows: [
    [7, 1, 0.5, 0.25, 1.5, "2024-01-31"],
    ["é", 2, "", 2.5, 3.5, "2024-02-29"],
    ["", 2 ** 53, -2, 4, -1, "2024-03-31"],
  ],
};

test.each(["snappy", "zstd", "gzip", "lz4", "brotli"])(
  "a file that DuckDB compressed with %s reads as its table",
  async (codec) => {
    expect(await readWhole(save(fixture(codec)))).toEqual(expected);
  },
);

test("a gzipped file reads alike", async () => {
  expect(await readWhole(save(gzipSync(fixture("zstd"))))).toEqual(expected);
});

test("rows are counted across row groups", async () => {
  const columnData = [{ name: "x", data: [1.5, 2.5, 3.5, 4.5, 5.5], type: "DOUBLE" }];
  const { rows } = await readWhole(save(Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 2 }))));
  expect(rows.flat()).toEqual(columnData[0].data);
});

test("a cut file is refused, and a damaged one is read or refused", async () => {
  const bytes = fixture("snappy");
  for (let length = 8; length < bytes.length; length += 97)
    expect(await refusal(readWhole(save(bytes.subarray(0, length))))).toMatch(/Parquet file that is cut off/);
  for (let at = 5; at < bytes.length; at += 7)
    await readWhole(save(bytes.with(at, bytes[at] ^ 0x55))).catch((error) => expect(error).toBeInstanceOf(InputError));
});

test("a dataset, imported scenarios and a ranking go through Parquet unchanged", async () => {
  const root = tempFolder();
  const at = (name) => join(root, name);
  const asCsv = async (path) => exportTable(path, at("out.csv")).then(() => readFileSync(at("out.csv"), "utf8"));
  const { dataset, models } = (await runSmall(root, { "stageTwo.innerPaths": 4 })).files;
  await exportTable(dataset, at("dataset.parquet"));
  expect(await asCsv(at("dataset.parquet"))).toBe(await asCsv(dataset));
  for (const [scenarios, extension] of [
    [dataset, "arrow"],
    [at("dataset.parquet"), "parquet"],
  ]) {
    await importScenarios(scenarios, at(`in.${extension}`), {});
    const request = { model: models.qpr, scenarios: at(`in.${extension}`), level: 0.95, margin: 0 };
    await predict({ ...request, to: at(`ranked.${extension}`) }, resourcesIn(root));
  }
  for (const name of ["in", "ranked"])
    expect(await asCsv(at(`${name}.parquet`))).toBe(await asCsv(at(`${name}.arrow`)));
});

test("a dataset of several series comes back from Parquet", async () => {
  const path = join(tempFolder(), "set.parquet");
  const [returns, rateFactors] = [12, 6].map((length) => Float32Array.from({ length }, (_, at) => at / 10));
  const scenarios = {
    count: 3,
    months: 2,
    indices: ["a", "b"],
    returns,
    regimes: Uint8Array.of(0, 1, 1, 0, 1, 1),
    rateFactors,
  };
  await writeDatasetFile(path, {}, ["x", "y", "z"], (take) =>
    take({ scenarios, deltas: null, losses: null, unhedgedLosses: null }, 0),
  );
  const opened = await openScenarioFile(path, {});
  expect([selectScenarios(opened.scenarios, range(0, 3)), opened.ids]).toEqual([scenarios, ["x", "y", "z"]]);
});
