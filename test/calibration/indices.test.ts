import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { calibrateFile, calibrateIndices, calibrateReturns } from "../../src/calibration/calibrate.js";
import { RandomStream } from "../../src/math/random.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { loadValueSpec } from "../../src/value/schema.js";
import { csv, levelsOf, refusal, save } from "../io/sample-files.js";
import { tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";

const MEANS = [
  [0.12, -0.1],
  [0.14, -0.15],
  [0.04, 0.05],
];
const VOLATILITIES = [
  [0.11, 0.25],
  [0.15, 0.3],
  [0.03, 0.04],
];
const SWITCHING = [0.05, 0.2];
/** Rows of length 1, whose products are the correlations 0.8, -0.28 and -0.224. */
const LOADINGS = [
  [1, 0, 0],
  [0.8, 0.6, 0],
  [-0.28, 0, 0.96],
];

function simulate(months) {
  const stream = new RandomStream(["three indices"]);
  const series = ["large", "small", "bonds"].map((name) => ({ name, returns: new Float64Array(months) }));
  for (let month = 0, regime = 0; month < months; month++) {
    const normals = series.map(() => stream.normal());
    for (const [at, { returns }] of series.entries()) {
      const shock = LOADINGS[at].reduce((sum, loading, k) => sum + loading * normals[k], 0);
      returns[month] = MEANS[at][regime] / 12 + (VOLATILITIES[at][regime] * shock) / Math.sqrt(12);
    }
    if (stream.uniform() < SWITCHING[regime]) regime = 1 - regime;
  }
  return series;
}

test("a simulated history of three indices in two regimes gives back its parameters within four standard errors", () => {
  const { parameters } = calibrateIndices(simulate(1000), 2);
  const truth = [...MEANS.flat(), ...VOLATILITIES.flat(), 0.8, -0.28, -0.224, ...SWITCHING];
  expect(parameters).toHaveLength(truth.length);
  for (const [at, { value, standardError }] of parameters.entries()) {
    expect(Math.abs(value - truth[at])).toBeLessThan(4 * standardError);
    expect(standardError).toBeLessThan(0.12);
  }
});

test("one regime has the textbook estimates, standard errors and likelihood of a bivariate normal", () => {
  const [a, b] = [
    [3, 1, -1, 1, 3, 1, -1, 1],
    [1, 1, -1, -1, 1, 1, -1, -1],
  ].map((row) => Float64Array.from(row, (x) => x / 100));
  const { parameters, logLikelihood } = calibrateIndices(
    [
      { name: "a", returns: a },
      { name: "b", returns: b },
    ],
    1,
  );
  const [sdA, sdB, correlation] = [Math.sqrt(2) / 100, 0.01, Math.SQRT1_2];
  const expected = [
    [0.12, (12 * sdA) / Math.sqrt(8)],
    [0, (12 * sdB) / Math.sqrt(8)],
    [Math.sqrt(12) * sdA, (Math.sqrt(12) * sdA) / 4],
    [Math.sqrt(12) * sdB, (Math.sqrt(12) * sdB) / 4],
    [correlation, (1 - 0.5) / Math.sqrt(8)],
  ];
  expect(parameters.map(({ value, standardError }) => [value, standardError])).toEqual(
    expected.map((pair) => pair.map((x) => expect.closeTo(x, 5))),
  );
  expect(logLikelihood).toBeCloseTo(-8 * (Math.log(2 * Math.PI * sdA * sdB * Math.sqrt(0.5)) + 1), 7);
});

test("one index in two regimes is rsln by the year", () => {
  const [large] = simulate(400);
  const [own, rsln] = [calibrateIndices([large], 2), calibrateReturns(large.returns, "rsln")];
  expect(own.logLikelihood).toBeCloseTo(rsln.logLikelihood, 6);
  expect(own.market.indices.large.annualVolatility[1]).toBeCloseTo(rsln.market.volatility[1] * Math.sqrt(12), 5);
});

const series = simulate(60);
const levels = series.map(({ returns }) => levelsOf([...returns]));
const history = save(
  csv([
    ["date", "S&P 500", "Small", "Bonds", "Twin"],
    ...levels[0].map((level, at) => [
      `${2000 + Math.floor(at / 12)}-${(at % 12) + 1}`,
      level,
      levels[1][at],
      at < 12 ? "" : levels[2][at],
      2 * level,
    ]),
  ]),
);

test("columns are picked and named, over the months that all of them have", async () => {
  const fit = (columns) => calibrateFile(history, { model: "indices", regimes: 1, columns });
  const { market, observations, from } = await fit("S&P 500, fixed=Bonds");
  expect([Object.keys(market.indices), observations, from]).toEqual([["SP 500", "fixed"], 48, "2001-01"]);
  expect(market.indices.fixed.annualMean).toBeCloseTo(Math.log(levels[2][60] / levels[2][12]) / 4, 7);
  expect(await refusal(fit(undefined))).toMatch(/Twin follows from the indices before it/);
  expect(await refusal(fit("Small,Small"))).toMatch(/two indices would be named Small/);
});

test.each(["", "Small,", "a=", "=Small", "a=Bonds=Small"])("the list of columns %j is refused", async (columns) => {
  expect(await refusal(calibrateFile(history, { model: "indices", regimes: 1, columns }))).toMatch(
    /--columns is .* but must be a list such as/,
  );
});

test("a saved fit is a pipeline's market, under the pipeline's own keys, from the pipeline's folder", async () => {
  const root = tempFolder();
  mkdirSync(join(root, "in"));
  const calibrate = async (...flags) =>
    JSON.parse(await commandOutput(root, ["calibrate", history, ...flags, "--json"])).market;
  const write = (text) => {
    writeFileSync(join(root, "in", "spec.yaml"), text);
    return join(root, "in", "spec.yaml");
  };
  const marketOf = async (text, ...sets) => (await loadPipeline(write(text), sets.map(parseOverride))).market;
  const gbm = await calibrate("--model", "gbm", "--column", "Small", "--save", "in/fit.yaml");
  expect(await marketOf("market: fit.yaml")).toEqual({ ...gbm, riskFreeRate: 0.002 });
  const changed = await marketOf("market: { file: fit.yaml, annualMean: 0.12 }", "market.riskFreeRate=0.001");
  expect(changed).toEqual({ ...gbm, mean: 0.01, riskFreeRate: 0.001 });
  const fit = join(root, "in", "fit.yaml");
  expect(await marketOf("market: { type: rsln, riskFreeRate: 0.003 }", `market.file=${fit}`)).toEqual({
    ...gbm,
    riskFreeRate: 0.003,
  });

  const indices = await calibrate(
    "--model",
    "indices",
    "--columns",
    "Small,Bonds",
    "--regimes",
    "1",
    "--save",
    "in/fit.yaml",
  );
  const spec = await loadValueSpec(write("book: { synthetic: 5 }\nmarket: { file: fit.yaml, rates: { curve: 0.03 } }"));
  expect(spec.market).toMatchObject({ ...indices, rates: { curve: 0.03 } });
  expect(await refusal(marketOf("market: none.yaml"))).toMatch(/none.yaml: there is no such file/);
  expect(await refusal(marketOf("market: spec.yaml"))).toMatch(/holds no market/);
  expect(await refusal(calibrate("--model", "gbm", "--column", "Small", "--save", "in/spec.yaml"))).toMatch(
    /is not a saved fit/,
  );
  expect(readFileSync(join(root, "in", "spec.yaml"), "utf8")).toBe("market: spec.yaml");
});
