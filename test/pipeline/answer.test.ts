import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { parseHTML } from "linkedom/worker";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { formatAnswers, formatResults } from "../../src/pipeline/report/text.js";
import { sets, tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";
import { runSmall, SMALL, smallRun } from "../support/runs.js";
import { sampleRun } from "./report/samples.js";

const CROSS_FIT = {
  proxies: ["labels", "delta"],
  "scenarios.count": 1000,
  risk: { level: [0.95, 0.8] },
  stageTwo: { estimator: "cross-fit", innerPaths: 96, margins: [0.05], audit: 30 },
};

describe("a cross-fitted run at two levels", () => {
  let root, results;
  beforeAll(async () => {
    root = tempFolder();
    results = await runSmall(root, CROSS_FIT);
  });

  test("has the answer at the top and at each level, with the paths of both stages and the audit", () => {
    const [estimate] = results.proxies[1].margins;
    const { var: valueAtRisk, varInterval, cvar, cvarInterval, refined } = estimate;
    const innerPathsSpent = 1000 * 10 + (100 + refined + 30) * 96;
    const figures = { var: valueAtRisk, varInterval, cvar, cvarInterval, innerPathsSpent };
    expect(results.answer).toEqual({ level: 0.95, proxy: "delta", margin: 0.05, ...figures, reliable: true });
    expect(results.levels.map(({ answer }) => answer.level)).toEqual([0.95, 0.8]);
    expect((estimate.budget + estimate.auditBudget) * 1000 * 96).toBeCloseTo(innerPathsSpent, 6);
  });

  test("ends its text with the answer and all that it spent, and shows no error of 0 for the labels", () => {
    const { innerPathsSpent } = results.levels[1].answer;
    const spent = `${innerPathsSpent.toLocaleString("en-US")} inner paths: ${(innerPathsSpent / 960).toFixed(1)}%`;
    expect(formatAnswers(results).split("\n").at(-1)).toContain(spent);
    expect(formatResults(results)).toMatch(/^labels +0 +- +- +0\.\d{4}/m);
  });

  test("writes its estimates as CSV", () => {
    const rows = parse(readFileSync(results.files.estimates), { columns: true });
    expect(rows.map(({ level, procedure, proxy }) => `${level} ${proxy || procedure}`)).toEqual(
      ["0.95", "0.8"].flatMap((level) => ["truth", "labels", "delta"].map((name) => `${level} ${name}`)),
    );
    const { cvar, varInterval } = results.answer;
    expect(rows[2]).toMatchObject({
      cvar: `${cvar}`,
      var_high: `${varInterval[1]}`,
      reliable: "true",
      is_answer: "true",
    });
  });

  test("is found stored by evaluate, the paths near the VaR included", async () => {
    expect((await runSmall(root, CROSS_FIT, "evaluate")).levels).toEqual(results.levels);
  });
});

test("cross-fit refuses too few paths to split", () =>
  expect(smallRun(tempFolder(), { stageTwo: { estimator: "cross-fit", innerPaths: 2 } })).rejects.toThrow(
    "needs at least 4",
  ));

test("the text fits 80 columns, with long names and losses in billions", () => {
  const proxies = { ["a".repeat(60)]: 1, lstm: 0.2 };
  const audit = { cvarShiftBounds: [1.5e9, 2e9], varShiftBounds: [0, 0] };
  const findings = { audit, doubts: ["missed"], reliable: false, spearman: 0.5, effectiveSampleSize: 12_345 };
  const { results } = sampleRun({ proxies, spread: 3e9, hasStandard: true, findings });
  const text = `${formatResults({ ...results, files: { dataset: "dataset.arrow", rerun: null } })}\n${formatAnswers(results)}`;
  expect(text.split("\n").filter((line) => line.length > 80)).toEqual([]);
  expect(text).toMatch(
    /CVaR +checks.*DO NOT RELY ON IT: low by at least 1,500,000,000\.\sIt\smay\sbe\slow\sby\sfar\smore/s,
  );
  expect(text).not.toContain("±");
});

test("the closing lines say that noise lifts CVaR, and not that it is low", () => {
  const audit = { cvarShiftBounds: [3, 9], varShiftBounds: [0, 0] };
  const findings = { audit, doubts: ["noise", "missed"], reliable: false, cvarBias: 10 };
  expect(formatAnswers(sampleRun({ findings }).results)).toContain(
    "DO NOT RELY ON IT: noisy. Its noise tends to make CVaR too high.\n",
  );
});

test("an estimate is called low only by what is left after all that inner noise may have added", () => {
  const closingWith = (cvarInnerError) => {
    const audit = { cvarShiftBounds: [3, 9], varShiftBounds: [0, 0] };
    const findings = { audit, doubts: ["missed"], reliable: false, cvarBias: 0.5, cvarInnerError };
    return formatAnswers(sampleRun({ findings }).results);
  };
  // 3 − 0.5 − 1.645 × 0.4
  expect(closingWith(0.4)).toContain("low by at least 1.84.");
  expect(closingWith(2)).toContain("DO NOT RELY ON IT: may be low.\n");
});

describe("--strict", () => {
  afterEach(() => {
    process.exitCode = undefined;
  });

  test.each([
    [3, "a poor proxy", ["--strict", "--set", "proxies=[mlr]"]],
    [undefined, "a sound answer", ["--strict", "--set", "proxies=[delta]"]],
    [undefined, "a poor proxy without the flag", ["--set", "proxies=[mlr]"]],
  ])("sets the exit code to %s for %s", async (code, _, flags) => {
    const small = sets({ ...SMALL, "scenarios.count": 2000, stageTwo: { innerPaths: 200, margins: [0.03] } });
    expect(await commandOutput(tempFolder(), ["run", "gmwb-quick", ...small, ...flags])).toMatch(
      /standard budget\.\n$/,
    );
    expect(process.exitCode).toBe(code);
  });
});

test("the report's basis follows the answer, in yearly units, with the checksum of each input file", async () => {
  const root = tempFolder();
  const file = join(root, "<own>.csv");
  const row = (id) =>
    Array.from({ length: 24 }, (_, month) => (0.05 * Math.sin(id * 31 + month * month * id)).toFixed(4));
  writeFileSync(file, Array.from({ length: 100 }, (_, id) => row(id + 1).join()).join("\n"));
  const { files } = await runSmall(root, { scenarios: { file, values: "log-returns" } });
  const { document } = parseHTML(readFileSync(files.report, "utf8"));
  expect(Array.from(document.querySelectorAll("h2"), ({ textContent }) => textContent).slice(0, 2)).toEqual([
    "The answer",
    "The basis",
  ]);
  const { textContent } = document.querySelector("#basis");
  const sha256 = createHash("sha256").update(readFileSync(file)).digest("hex");
  for (const words of [
    "48% a year",
    "2.4% of the fund a year",
    "volatility of 12.12%",
    "Deaths, lapses",
    "<own>.csv",
    sha256,
  ])
    expect(textContent).toContain(words);
  expect(textContent).toMatch(/On \d{4}-\d\d-\d\d \(UTC\), by tailnest \d+\.\d+/);
});

test("delta-pilot finds the tail with no stage one, counts its own paths, and draws them from the seed", async () => {
  const root = tempFolder();
  const changes = {
    scenarios: { count: 2000, seed: 1 },
    proxies: [{ type: "delta-pilot", scenarios: 500, innerPaths: 40 }],
    stageTwo: { innerPaths: 200, margins: [0.03], audit: 50 },
  };
  const { answer, proxies, files } = await runSmall(root, changes);
  expect(proxies[0].margins[0].tailMatch).toBeGreaterThanOrEqual(0.98);
  expect(answer.innerPathsSpent).toBe(500 * 40 + (160 + 50) * 200);
  const firstRow = () => parse(readFileSync(files.scenarios), { columns: true })[0];
  const first = firstRow();
  expect(first).not.toHaveProperty("stage_one_loss");
  await runSmall(root, { ...changes, seed: 2 });
  expect(firstRow().true_loss).toBe(first.true_loss);
  expect(firstRow()["proxy_delta-pilot"]).not.toBe(first["proxy_delta-pilot"]);
});
