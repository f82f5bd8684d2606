import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { isDoubt } from "../../src/input/remarks.js";
import { readHistoryFile } from "../../src/markets/history-file/read.js";
import { readScenarioFile } from "../../src/markets/scenario-file/read.js";
import { expectReturns, hasPublicData, PUBLIC_DATA, readWhole, refusal } from "./sample-files.js";

interface ArrowJson {
  readonly batches: { columns: { DATA: string[]; VALIDITY: number[] }[] }[];
}

/** The cells below the header, by the plainest means. */
function cellsOf(file: string, separator = ","): string[][] {
  const lines = readFileSync(PUBLIC_DATA + file, "utf8")
    .trim()
    .split("\n");
  return lines.slice(1).map((line) => line.split(separator));
}

const ratios = (levels: number[]): number[] => levels.slice(1).map((level, at) => Math.log(level / levels[at]));

describe.skipIf(!hasPublicData)("public files in ../shared/data", () => {
  test("the Academy's scenarios are cumulative factors with the stated mean and deviation", async () => {
    const file = await readScenarioFile(`${PUBLIC_DATA}scenarios/airg_US.csv`);
    expect(file).toMatchObject({ count: 200, months: 360, values: "levels", ids: null });
    expect(file.meanLogReturn).toBeCloseTo(0.00618, 5);
    expect(file.sdLogReturn).toBeCloseTo(0.04356, 5);
  });

  test("Gan and Valdez's scenarios, of the same shape, are monthly factors with the stated volatility", async () => {
    const file = await readScenarioFile(`${PUBLIC_DATA}scenarios/gan_rn_LargeCapEquity_first200.csv`);
    expect(file).toMatchObject({ count: 200, months: 360, values: "factors", ids: null });
    expect(file.sdLogReturn * Math.sqrt(12)).toBeCloseTo(0.15124, 5);
  });

  test("the long file offers its three indices, and gives the one chosen", async () => {
    const name = "scenarios/long_dated_levels.csv";
    expect(await refusal(readScenarioFile(PUBLIC_DATA + name))).toMatch(/"SPX", "SJIM", "BIG_MAC".*--column/);
    const file = await readScenarioFile(PUBLIC_DATA + name, { column: "SJIM" });
    const rows = cellsOf(name);
    expect(file.ids).toEqual([..."012345"]);
    expectReturns(
      file.returns,
      [..."012345"].flatMap((id) => ratios(rows.filter((row) => row[0] === id).map((row) => Number(row[3])))),
    );
  });

  test.each(["lz4.arrow_file", "lz4.stream", "zstd.arrow_file", "zstd.stream"])(
    "generated_%s decodes to its JSON, and holds no scenarios",
    async (name) => {
      const path = `${PUBLIC_DATA}arrow/generated_${name}`;
      const { batches }: ArrowJson = JSON.parse(
        gunzipSync(readFileSync(path.replace(/\.\w+$/, ".json.gz"))).toString(),
      );
      const rows = batches.flatMap(({ columns }) =>
        columns[0].DATA.map((_, at) => columns.map(({ DATA, VALIDITY }) => (VALIDITY[at] ? DATA[at] : ""))),
      );
      const table = await readWhole(path);
      expect([table.names, table.rows.map((row) => row.map(String))]).toEqual([["ints", "strs"], rows]);
      expect(await refusal(readScenarioFile(path))).toMatch(/holds no scenarios/);
    },
  );

  test("Shiller's levels read in full, and a column that has 0.0 for missing is refused", async () => {
    const name = "index/shiller_sp500.csv";
    const file = await readHistoryFile(PUBLIC_DATA + name, { column: "SP500" });
    expectReturns(file.returns, ratios(cellsOf(name).map((row) => Number(row[1]))));
    expect(await refusal(readHistoryFile(PUBLIC_DATA + name, { column: "Real Price" }))).toMatch(
      /row 1835, column 7 .* is "0.0"/,
    );
  });

  test("Goyal and Welch's returns start in 1926, and a window before that is refused", async () => {
    const [path, options] = [
      `${PUBLIC_DATA}index/goyal_welch_2005.csv`,
      { column: "CRSP_SPvw", values: "returns" },
    ] as const;
    expect(await readHistoryFile(path, options)).toMatchObject({ from: "1926-01", to: "2005-12" });
    expect(await refusal(readHistoryFile(path, { ...options, from: "1925-12" }))).toMatch(
      /row 661, column 17 .* is "NaN"/,
    );
  });

  test("the damaged edition gives its sound index, and its lost cells and undated rows are refused", async () => {
    const name = "index/goyal_welch_2018_semicolon_DAMAGED.csv";
    const levels = cellsOf(name, ";").flatMap((row) =>
      row[0] ? [Number(row[1].replace(" ", "").replace(",", "."))] : [],
    );
    expectReturns((await readHistoryFile(PUBLIC_DATA + name, { column: "Index" })).returns, ratios(levels));
    const lost = readHistoryFile(PUBLIC_DATA + name, { column: "CRSP_SPvwx", values: "returns", to: "2018" });
    expect(await refusal(lost)).toMatch(/column 20 \("CRSP_SPvwx"\) is empty/);
    expect(await refusal(readHistoryFile(PUBLIC_DATA + name, { column: "IndProd" }))).toMatch(
      /row 1778, column 1 .* is empty/,
    );
  });

  test.each(["SMALL", "INT", "INTGOV", "MONEY", "BALANCED"])("the Academy's fund %s is plausible", async (fund) => {
    const { count, notes } = await readScenarioFile(`${PUBLIC_DATA}scenarios/airg_${fund}.csv`);
    expect([count, notes.filter(isDoubt)]).toEqual([200, []]);
  });

  test.each(["lz4", "zstd"])("Arrow 0.17's %s file reads as its uncompressed twin", async (codec) => {
    const read = (name: string) => readWhole(`${PUBLIC_DATA}arrow/data-arrow_0.17.0_${name}.feather`);
    expect(await read(codec)).toEqual(await read("uncompressed"));
  });

  test("French's monthly table gives the stated mean of RF, as percentages", async () => {
    const { returns } = await readHistoryFile(`${PUBLIC_DATA}index/french_factors.csv`, {
      column: "RF",
      values: "percent",
    });
    expect(returns.reduce((sum, value) => sum + value) / returns.length).toBeCloseTo(0.00268, 5);
  });

  test("Tsay's padded column needs --values", async () => {
    expect(await refusal(readHistoryFile(`${PUBLIC_DATA}index/tsay_sp500.dat`))).toMatch(
      /--values returns or --values log-returns/,
    );
  });

  test.each([
    ["deaths/UK_Deaths_1x1.txt", [2020, "110+", 11.2, 0.3, 11.5]],
    ["deaths/EW_deaths_1x1_noheader.txt", [2013, "110+", 8.98, 3, 11.98]],
    ["tables/soa_export_t17.csv", [100, 1]],
  ])("%s reads as a table down to its last row", async (name, last) => {
    expect((await readWhole(PUBLIC_DATA + name)).rows.at(-1)).toEqual(last);
  });
});
