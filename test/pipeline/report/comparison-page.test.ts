import { parseHTML } from "linkedom/worker";
import { expect, test } from "vitest";
import { renderComparisonPage } from "../../../src/pipeline/report/comparison/page.js";
import { type ComparisonData, warningWith } from "../../../src/pipeline/report/comparison/results.js";
import { formatComparisonAnswers, formatComparisonDetails } from "../../../src/pipeline/report/comparison/text.js";
import { estimateWarnings } from "../../../src/pipeline/report/warnings.js";
import { sampleRepeats, sampleStudy } from "./samples.js";

function texts(data: ComparisonData, selector: string): string[] {
  const { document } = parseHTML(renderComparisonPage(data));
  return Array.from(document.querySelectorAll(selector), (element) => element.textContent ?? "");
}

function textOf({ comparison }: ComparisonData): string {
  return `${formatComparisonDetails(comparison)}\n\n${formatComparisonAnswers(comparison)}`;
}

const TICKS = '#error g[aria-label="x-axis tick label"] text';

test.each([
  ["numbers", [100, 1, 10], ["100", "1", "10"]],
  ["words", ["shared", "independent"], ["shared", "independent"]],
  ["lists", [[8], [128, 16]], ["[8]", "[128,16]"]],
])("values that are %s mark the axis in the order given", (_, values, ticks) => {
  expect(texts(sampleStudy(values), TICKS)).toEqual(ticks);
});

test("values that are too long for the axis name rows, and every line of the cost plot has its value", () => {
  const [a, b] = ["a".repeat(30), "b".repeat(30)];
  const study = sampleStudy([a, b], { margins: [0] });
  for (const selector of ['#error g[aria-label="text"] text', "#cost .legend li"])
    expect(texts(study, selector).map((text) => text.slice(-30))).toEqual([a, a, b, b]);
});

test("a study's table has a row for each value, proxy and margin", () => {
  expect(texts(sampleStudy([1, 10, 100]), "#estimates tbody tr")).toHaveLength(3 * 2 * 2);
});

test("a comparison opens with what was asked for, and then its basis", () => {
  expect(texts(sampleStudy([1, 10]), "h2").slice(0, 2)).toEqual(["The answers", "The basis"]);
  expect(texts(sampleRepeats(), "h2").slice(0, 2)).toEqual(["Errors in CVaR", "The basis"]);
  const study = sampleStudy([1, 10], { levels: [0.9, 0.95] });
  const quoted = study.comparison.runs.flatMap(({ levels }) => levels.map(({ answer }) => answer.cvar.toFixed(2)));
  expect(texts(study, "section:first-child td:nth-child(3)")).toEqual(quoted);
});

test("under sound answers, a warning about another proxy is not in red", () => {
  const study = sampleStudy([1]);
  const [run] = study.comparison.runs;
  for (const result of run.proxies[0].margins) Object.assign(result, { doubts: ["missed"], reliable: false });
  const warnings = estimateWarnings(run.levels, run.scenarios).map((warning) => warningWith(run.values, warning));
  const warned = { ...study, comparison: { ...study.comparison, warnings } };
  expect(texts(warned, ".warning")).toEqual([]);
  expect(texts(warned, "#asides li")).toEqual([expect.stringContaining("the estimate by mlr")]);
});

test("a comparison's budget counts the audit, as a run's does", () => {
  const study = sampleStudy([1], { findings: { budget: 0.2, auditBudget: 0.013 } });
  expect(texts(study, "#estimates td")).toContain("21.3%");
  expect(textOf(study)).toContain("21.3%");
});

test("a comparison's text fits 80 columns, and ends with its answers", () => {
  const findings = { doubts: ["missed"], reliable: false, audit: { cvarShiftBounds: [123.4, 200] } };
  const study = textOf(sampleStudy([1, 10], { proxies: { "black-scholes": 1 }, findings }));
  const repeats = textOf(sampleRepeats({ redraw: true }));
  for (const line of `${study}\n${repeats}`.split("\n")) expect(line.length, line).toBeLessThanOrEqual(80);
  expect(study.split("\n\n").at(-1)).toMatch(/^The answers\n.*\n1 +95% .* low by at least 123\.40\n10 /);
});

test("a study without true losses plots the test error and CVaR", () => {
  expect(texts(sampleStudy([1, 10], { hasTruth: false }), "figure > h3")).toEqual([
    "Test error against stageOne.innerPaths",
    "CVaR against stageOne.innerPaths",
  ]);
});

test("the table of repetitions gives the bias, variance, MSE, relative MSE and time", () => {
  const cells = texts(sampleRepeats(), "tbody tr:first-child td");
  expect(cells.join("|")).toMatch(/^standard\|\|4\.000\|0\.070\|0\.0250\|16\.0\|0\.200\|.*\|2\.0\ss$/);
});

test("the boxes are of CVaR where there is one truth, and of its error where the scenarios are redrawn", () => {
  const label = '#boxes g[aria-label="x-axis label"]';
  expect(texts(sampleRepeats(), `${label}, #boxes .legend li`)).toEqual(["true CVaR 80.00", "Estimated CVaR"]);
  expect(texts(sampleRepeats({ redraw: true }), label)).toEqual(["Estimated CVaR less the true one"]);
});

test("the page gives the command that made it, quoted for a shell", () => {
  expect(texts(sampleStudy([[8], [128, 16]]), "code")).toContain(
    "tailnest compare settings.yaml --vary 'stageOne.innerPaths=[8],[128,16]'",
  );
  expect(texts(sampleRepeats({ redraw: true }), "code")).toContain(
    "tailnest compare settings.yaml --repeat 5 --redraw",
  );
});

test.each([
  ["one value and one margin", sampleStudy([1], { margins: [0] })],
  ["losses that are all 0", sampleStudy([1], { spread: 0 })],
  ["no stage two", sampleStudy([1, 2], { hasStageTwo: false })],
  ["one repetition", sampleRepeats({ repeats: 1 })],
])("a comparison with %s has no NaN", (_, data) => {
  expect(renderComparisonPage(data)).not.toMatch(/NaN|undefined|Infinity|null|∞|⚠/);
});
