import { parseHTML } from "linkedom/worker";
import { describe, expect, test } from "vitest";
import { renderRunPage } from "../../../src/pipeline/report/run/page.js";
import { tailFoundCurves } from "../../../src/pipeline/report/run/tail-found.js";
import { chosenCount, rankDescending, tailMatch } from "../../../src/risk/tail.js";
import { type Shape, sampleRun } from "./samples.js";

const FIGURES = ["loss-distribution", "tail-found", "cvar", "qq", "scatter", "learning", "worst-paths"];
const BOUNDS = { cvarShiftBounds: [7.5, 20], varShiftBounds: [3, 9] };
const FAILED = { audit: { scenarios: 100, found: 9, ...BOUNDS, passed: false }, doubts: ["missed"], reliable: false };

/** Gives the text of each element that a selector finds in the page of such a run. */
function read(shape: Shape): (selector: string) => string[] {
  const { document } = parseHTML(renderRunPage(sampleRun(shape)));
  return (selector) => Array.from(document.querySelectorAll(selector), (element) => element.textContent ?? "");
}

test("the page opens with the VaR and CVaR of the better proxy, its budget, and the time without the truth's", () => {
  const estimate = sampleRun().results.proxies[1].margins[1];
  expect(read({})(".cards .value")).toEqual([
    estimate.var?.toFixed(2),
    estimate.cvar?.toFixed(2),
    "Reliable",
    "20.0%",
    "7.0\u00a0s",
  ]);
});

test("the page closes with the version, the seed and the settings", () => {
  expect(read({})("section").at(-1)).toMatch(/9\.8\.7.*4321.*name: sample/s);
});

test("an answer that failed its audit comes with a warning not to rely on it, and a sound one does not", () => {
  const text = read({ findings: FAILED, warnings: ["the market has moved"] });
  expect(text(".warning li")).toEqual([expect.stringContaining("Do not rely"), "The market has moved"]);
  expect(text("#estimates tr.marked")[0]).toMatch(/low by at least 7\.50/);
  expect(read({})(".warning")).toEqual([]);
});

test("a warning about another proxy is not in red under a sound answer, but beside the table of estimates", () => {
  const text = read({ warnings: ["mlr missed the tail", "the fee looks yearly"], asides: ["mlr missed the tail"] });
  expect(text(".warning li")).toEqual(["The fee looks yearly"]);
  expect(text("#asides li")).toEqual(["Mlr missed the tail"]);
});

test("every level has a table, with the verdict, Spearman correlation and effective sample size", () => {
  const findings = {
    adequate: false,
    doubts: ["inadequate"],
    reliable: false,
    spearman: 0.37,
    effectiveSampleSize: 12_345,
  };
  const text = read({ levels: [0.95, 0.995], margins: [0.031], findings });
  expect(text("#estimates h3")).toEqual(["At the 95% level", "At the 99.5% level"]);
  expect(text("#estimates .alarm").at(-1)).toBe("inadequate");
  expect(text("#estimates td").slice(-2)).toEqual(["0.37", "12,345"]);
});

describe("the tail-found plot", () => {
  test.each([
    [{ lstm: 0.2 }, ["stage-one labels (baseline)", "lstm"]],
    [{ labels: 0, lstm: 0.2 }, ["labels (baseline)", "lstm"]],
  ])("has the labels' curve exactly once with the proxies %o, even before stage two", (proxies, legend) => {
    const text = read({ proxies, hasStageTwo: false });
    expect(text("#tail-found .legend li")).toEqual(legend);
    expect(text('#tail-found g[aria-label="line"]')).toHaveLength(2);
  });

  test("agrees with tailMatch at every margin, even where a proxy's losses tie", () => {
    const { trueLosses, proxies } = sampleRun();
    const [truth, tied] = [trueLosses as Float64Array, proxies[0].losses.map((loss) => Math.round(loss / 40))];
    const sample = (losses: Float64Array) => ({ losses, sorted: losses.toSorted() });
    const curve = tailFoundCurves(sample(truth), 0.95, 0.2)(sample(tied));
    for (const margin of [0, 0.0005, 0.013, 0.05, 0.2]) {
      const chosen = rankDescending(tied).subarray(0, chosenCount(0.95, margin, truth.length));
      expect(curve(margin)).toBe(tailMatch(rankDescending(truth), 0.95, chosen));
    }
  });
});

test("a hopeless proxy is named as off the CVaR plot's scale", () => {
  const legend = read({ proxies: { mlr: 50, lstm: 0.2 }, hasStandard: true })("#cvar .legend li");
  expect(legend.map((label) => label.replace(/ [\d.]+$/, ""))).toEqual([
    "mlr (below the scale)",
    "lstm",
    "true CVaR",
    "standard procedure",
  ]);
});

test("without true losses, each plot says what stands in for them", () => {
  const text = read({ hasTruth: false });
  expect(text("#tail-found figcaption")[0]).toMatch(/no true losses.*stage two/);
  expect(text("#scatter figcaption")[0]).toMatch(/no true losses.*stage two/);
  expect(text("#qq figcaption")[0]).toMatch(/no true losses.*stage one/);
});

const twenty = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [index ? `p${index}` : "lstm", index / 9]));

test("each of 20 proxies has a pen of its own, and the same one in both margin plots", () => {
  const { document } = parseHTML(renderRunPage(sampleRun({ proxies: twenty, hasStageOne: false, count: 200 })));
  const pens = (id: string): string[] =>
    Array.from(document.querySelectorAll(`#${id} .legend path`), (path) => path.outerHTML).slice(0, 20);
  expect(new Set(pens("tail-found")).size).toBe(20);
  expect(pens("cvar")).toEqual(pens("tail-found"));
});

const formula = { proxies: { "black-scholes": 0.3 }, hasStageOne: false };
test.each<[string, Shape, string[]]>([
  ["no truth", { hasTruth: false }, []],
  ["only a standard run for truth", { hasTruth: false, hasStandard: true }, []],
  ["no stage one", formula, ["learning"]],
  ["no stage one and no truth", { ...formula, hasTruth: false }, ["learning"]],
  ["no stage two", { hasStageTwo: false }, ["cvar"]],
  ["only the user's own noisy losses", { hasContract: false, hasTruth: false, hasStageTwo: false }, ["cvar"]],
  ["nothing simulated", { ...formula, hasTruth: false, hasStageTwo: false }, FIGURES.slice(1, -1)],
  ["one margin", { margins: [0] }, []],
  ["20 scenarios of 1 month", { count: 20, months: 1 }, []],
  ["a margin that takes every scenario", { levels: [0.5], margins: [0, 0.9] }, []],
  ["losses that are all 0", { spread: 0 }, []],
  ["a proxy that diverged", { proxies: { fnn: Number.NaN, lstm: 0.2 } }, []],
])("a run with %s has every figure that it can, and no NaN", (_, shape, missing) => {
  const page = renderRunPage(sampleRun(shape));
  const ids = Array.from(page.matchAll(/<figure id="(.+?)"/g), ([, id]) => id);
  expect(ids).toEqual(FIGURES.filter((id) => !missing.includes(id)));
  expect(page).not.toMatch(/NaN|undefined|Infinity|null|∞|⚠/);
});

test("the page of 50,000 scenarios and seven proxies is under 1 MB", () => {
  const proxies = { labels: 0, mlr: 1.5, qpr: 0.6, fnn: 0.5, rnn: 0.4, lstm: 0.2, delta: 0.04 };
  const margins = [0, 0.01, 0.02, 0.05, 0.1, 0.15];
  const page = renderRunPage(sampleRun({ count: 50_000, months: 240, proxies, margins, hasStandard: true }));
  expect(Buffer.byteLength(page)).toBeLessThan(1e6);
});
