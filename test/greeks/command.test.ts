import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { estimateGreeks } from "../../src/greeks/estimate.js";
import { estimateRows } from "../../src/greeks/report/results.js";
import { formatGreeks } from "../../src/greeks/report/text.js";
import { greeksWarnings } from "../../src/greeks/report/warnings.js";
import { problemOf } from "../../src/greeks/run.js";
import { loadGreeksSpec } from "../../src/greeks/schema.js";
import { hestonCirSchema } from "../../src/markets/heston-cir.js";
import { loadMortality } from "../../src/mortality/schema.js";
import { filesUnder, refusal, tailnestJson, tempFolder } from "../support/cli.js";

function folderWithSpec(table) {
  const folder = tempFolder();
  mkdirSync(join(folder, "specs"));
  writeFileSync(join(folder, "specs", "a&b.csv"), table);
  const spec = "contract: { years: 3, withdrawalRate: 0.3 }\nmortality: { table: a&b.csv }\npaths: { outer: 502 }\n";
  writeFileSync(join(folder, "specs", "mine.yaml"), spec);
  return folder;
}

test("a spec's report compares the methods, and its settings give the same figures on another number of threads", async () => {
  const folder = folderWithSpec("age,q\n65,0.01\n66,0.02\n67,0.03\n");
  const results = await tailnestJson(folder, "greeks", "specs/mine.yaml", "--methods", "all", "--threads", "2");
  const read = (file) => readFileSync(join(folder, results.files[file]), "utf8");
  expect(results.warnings).toEqual([]);
  expect(new Set(results.estimates.map(({ quantity, method }) => `${quantity} ${method}`)).size).toBe(20);
  expect(read("estimates").trim().split("\n").slice(1)).toEqual(
    results.estimates.map((row) => Object.values(row).join()),
  );
  expect(read("report").match(/<h4>/g)).toHaveLength(6);
  expect(read("report")).not.toMatch(/NaN|a&b/);

  const [, settings] = /<pre>(.*)<\/pre>/s.exec(read("report"));
  writeFileSync(
    join(folder, "settings.yaml"),
    settings.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );
  const spec = await loadGreeksSpec(join(folder, "settings.yaml"));
  const executor = { slots: 1, run: async (job, input) => job.run(job.input.parse(input)) };
  const problem = problemOf(spec, await loadMortality(spec.mortality));
  expect(spec).toMatchObject({ name: results.name, paths: results.paths, market: { scheme: results.scheme } });
  expect(await estimateGreeks(problem, { executor, onProgress() {} })).toEqual(results.estimates);
});

test("a table per thousand is refused, and nothing is written", async () => {
  const folder = folderWithSpec("age,q\n65,11\n66,12\n67,13\n");
  expect(await refusal(folder, "greeks", "specs/mine.yaml")).toMatch(/row 2: q at age 65 is 11, .* per thousand/);
  expect(filesUnder(folder)).toEqual(["specs/a&b.csv", "specs/mine.yaml"]);
});

test("text shows each standard error to two figures, and the fair charge in per cent", () => {
  const estimates = [
    { quantity: "value", method: "simulation", value: 23456.7, standardError: 219 },
    { quantity: "fairCharge", method: "simulation", value: 0.0022451, standardError: 0.0000219 },
    { quantity: "delta", method: "pathwise", value: 0, standardError: 0 },
  ];
  const paths = { outer: 10, inner: 1, stepsPerYear: 1 };
  const text = formatGreeks({ name: "x", files: { report: "r" }, scheme: "gl", paths, lifeTable: "t", estimates });
  expect(text).toMatch(/23,457 +\(219\).*\n.*0\.2245% +\(0\.0022%\).*\n.* 0 +\(0\)/);
});

test("coarse steps, a variance that lingers near 0, few paths and no claims each get a warning", () => {
  const market = hestonCirSchema.parse({ variance: { volatility: 1 } });
  expect(greeksWarnings({ contract: {}, market, paths: { outer: 10, stepsPerYear: 2 } }, [{ value: 0 }])).toEqual([
    expect.stringMatching(/stepsPerYear is 2, .* at least 13/),
    expect.stringMatching(/market.variance lingers near 0/),
    expect.stringMatching(/paths.outer is 10/),
    expect.stringMatching(/paid out on no path/),
  ]);
});

test("a Greek's methods share their decimals, even where one gives only rounding error", () => {
  const rows = estimateRows([
    { quantity: "gamma", method: "mixed", value: 0.002, standardError: 0.0004 },
    { quantity: "gamma", method: "bump", value: 3.85e-16, standardError: 2.5e-17 },
  ]);
  expect(rows.map(({ value }) => value)).toEqual(["0.00200000000", "0.00000000000"]);
});
