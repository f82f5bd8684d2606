import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadLongevity } from "../../src/longevity/load.js";
import { formatLongevity } from "../../src/longevity/report/text.js";
import { runLongevity } from "../../src/longevity/run.js";
import { builtInSpecs } from "../../src/spec/load.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { filesUnder, refusal, sets, tailnestJson, tempFolder } from "../support/cli.js";
import { model, workers } from "./problems.js";

function load(source, assignments = [], study = false) {
  return loadLongevity(source, assignments.map(parseOverride), { study });
}

async function run(...args) {
  const observer = { start() {}, progress() {}, end() {}, note() {} };
  const results = await runLongevity(await load(...args), { root: tempFolder(), executor: workers.executor, observer });
  return { results, page: readFileSync(results.files.report, "utf8") };
}

test.each(builtInSpecs().flatMap(({ folder, name }) => (folder === "longevity" ? [name] : [])))(
  "the built-in %s finds CVaR within four standard errors of the exact one",
  async (name) => {
    const { results, page } = await run(name, ["budget=20000"]);
    expect(results).toMatchObject({ method: "self-normalized", warnings: [], results: null });
    expect(Math.abs(results.cvar - results.exact.cvar)).toBeLessThan(4 * results.standardErrors.cvar);
    expect(results.quantiles.find(({ level }) => level === 0.95).value).toBe(results.var);
    expect(page + formatLongevity(results)).not.toMatch(/NaN|undefined|Infinity/);
  },
);

test("puts on κ narrow an annuity book's tail, and selling them draws a warning", async () => {
  const { results } = await run("hedged-book", ["budget=5000"]);
  expect(results.cvar - results.mean).toBeLessThan((results.unhedged.cvar - results.unhedged.mean) / 2);
  expect((await run("hedged-book", ["budget=5000", "hedge.0.weight=-100"])).results.warnings.join()).toContain(
    "widens",
  );
});

test("one path a scenario gives the standard method no standard errors, and a warning of its bias", async () => {
  const { results } = await run("k-call", ["method=standard", "budget=1000"]);
  expect(results).toMatchObject({ standardErrors: null, effectiveSampleSize: 1 });
  expect(results.warnings).toEqual([
    expect.stringContaining("far from the exact"),
    expect.stringContaining("no standard errors"),
  ]);
});

test("a worthless instrument makes a study with no NaN in it", async () => {
  const { results, page } = await run(
    "k-call",
    ["instrument.weight=0", "budget=1000", "study={budgets: [1000], repeats: 2}"],
    true,
  );
  expect(results.results.map(({ imse }) => imse)).toEqual([0, 0, 0, 0]);
  expect(page + formatLongevity(results)).not.toMatch(/NaN|undefined|Infinity/);
});

test("the settings in a report reproduce its figures", async () => {
  const { results, page } = await run("hedged-book", ["budget=2000", "model.drift=-0.3", "seed=7"]);
  const path = join(tempFolder(), "settings.yaml");
  writeFileSync(path, /<pre>(.*)<\/pre>/s.exec(page)[1]);
  expect((await run(path)).results.cvar).toBe(results.cvar);
});

test("a model that is named by its path alone takes an override of one parameter", async () => {
  const folder = tempFolder();
  writeFileSync(join(folder, "mine.json"), JSON.stringify({ ...model, kappa: -3 }));
  writeFileSync(join(folder, "spec.yaml"), "model: mine.json\n");
  const { problem } = await load(join(folder, "spec.yaml"), ["model.drift=-0.7"]);
  expect(problem.model).toEqual({ ...model, kappa: -3, drift: -0.7 });
});

test.each([
  [
    "annuity",
    "instrument.term=35",
    /instrument.age is 60 with a term of 35, which needs death rates at ages 70 to 94, but the model covers ages 60 to 89/,
  ],
  ["q-call-spread", "instrument.age=59", /age 59, but the model covers ages 60 to 89/],
  [
    "hedged-book",
    "hedge.0.maturity=5",
    /hedge\[0\].maturity is 5, but must be more years from today than the horizon, 5/,
  ],
  ["hedged-book", "portfolio.2.age=80", /portfolio\[2\].age is 80/],
  ["q-call-spread", "instrument.exhaustion=0.003", /must be above the attachment/],
  ["k-call", "budget=999", /each of the 1,000 scenarios needs a path/],
  ["k-call", "study.budgets=[1000, 10]", /study.budgets\[1\] is 10/],
  ["k-call", "model.alpha=[-4]", /also needs model.firstAge, model.beta, model.kappa/],
  [
    "k-call",
    "model={firstAge: 60, alpha: [-4], beta: [1, 1], kappa: 0, drift: 0, volatility: 1}",
    /alpha has 1 age, but beta has 2/,
  ],
  ["k-call", "model.volatility=0", /model.volatility is 0/],
  ["k-call", "model.file=absent.json", /absent.json/],
  ["k-call", "method=self-normalised", /Did you mean self-normalized/],
])("%s with %s is refused with the cause", async (name, assignment, message) => {
  await expect(load(name, [assignment], true)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a fitted model's file serves a spec, whose study is the same on one thread and on two", async () => {
  const folder = tempFolder();
  const rows = [3, 1, 0.5, -1.5, -3].flatMap((kappa, year) =>
    model.alpha.map((alpha, age) => [2000 + year, 60 + age, 1e5 * Math.exp(alpha + model.beta[age] * kappa), 1e5]),
  );
  writeFileSync(join(folder, "deaths.csv"), ["year,age,deaths,exposure", ...rows].join("\n"));
  expect(await refusal(folder, "calibrate", "deaths.csv", "--model", "gbm", "--sex", "male")).toContain(
    "--sex does not apply",
  );
  const fit = await tailnestJson(folder, "calibrate", "deaths.csv", "--model", "lee-carter");
  expect(fit).toMatchObject({
    drift: expect.closeTo(-1.5, 4),
    deviance: expect.closeTo(0, 6),
    ages: [60, 89],
    to: 2004,
  });
  expect(readFileSync(join(folder, fit.files.report), "utf8").match(/<figure id="\w+"/g)).toHaveLength(3);

  const settings = {
    "model.file": join(folder, fit.files.model),
    budget: 40_000,
    study: { budgets: [1000], repeats: 4 },
  };
  const two = await tailnestJson(folder, "longevity", "k-call", "--study", ...sets(settings), "--threads", "2");
  const assignments = Object.entries(settings).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  const { results: one } = await run("k-call", assignments, true);
  expect(two).toEqual({ ...one, files: two.files });
  expect(one.holdings[0].label).toContain("struck at -18,");
  expect(one.results).toEqual(
    ["standard", "taylor", "green", "self-normalized"].map((method) =>
      expect.objectContaining({ method, budget: 1000, imse: expect.any(Number) }),
    ),
  );
  expect(filesUnder(folder)).toEqual(["deaths.csv", ...Object.values(fit.files), ...Object.values(two.files)].sort());
});

test.each([2, 3, 20])(
  "with %i paths a scenario, the standard method's errors are as large as its misses",
  async (paths) => {
    const { results } = await run("annuity", ["method=standard", "scenarios.count=4000", `budget=${4000 * paths}`]);
    const [header, ...rows] = readFileSync(results.files.values, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const column = (name) => rows.map((row) => Number(row[header.indexOf(name)]));
    const [values, exact, errors] = ["value", "exact", "standardError"].map(column);
    const missed = values.reduce((sum, value, at) => sum + (value - exact[at]) ** 2, 0);
    const claimed = errors.reduce((sum, error) => sum + error ** 2, 0);
    // Each sum of squares has a relative variance of at most 2 / 4000.
    expect(Math.abs(Math.log(claimed / missed))).toBeLessThan(4 * Math.sqrt(4 / 4000));
  },
);

test("the advice on a thin tail names enough scenarios, or says that there cannot be so many", async () => {
  const warningsAt = async (level, count) =>
    (await run("k-call", [`risk.level=${level}`, `scenarios.count=${count}`, "budget=4000"])).results.warnings.join();
  expect(await warningsAt(0.997, 3333)).toContain("Raise scenarios.count to 3,334 or more");
  expect(await warningsAt(0.997, 3334)).not.toContain("holds fewer");
  expect(await warningsAt(0.9, 50)).toContain("Raise scenarios.count to 100 or more");
  expect(await warningsAt(0.99999, 50)).toContain("It would need 1,000,000 scenarios, and the most is 100,000");
});

test("at a level very near 1, VaR and CVaR are both the largest value", async () => {
  const { results, page } = await run("annuity", ["risk.level=0.9999999999999", "scenarios.count=20", "budget=200"]);
  expect(results.cvar).toBeCloseTo(results.var, 9);
  expect(page + formatLongevity(results)).not.toMatch(/NaN|undefined|Infinity/);
});
