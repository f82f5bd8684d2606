// Made-up runs and comparisons, with no simulation or training behind them.

import seedrandom from "seedrandom";
import type { Comparison, ComparisonData, RepeatedProcedure } from "../../../src/pipeline/report/comparison/results.js";
import type { Files, LevelResults, MarginResult } from "../../../src/pipeline/report/results.js";
import { quotedAnswer } from "../../../src/pipeline/report/results.js";
import type { RunData } from "../../../src/pipeline/report/run-data.js";
import { estimateTail } from "../../../src/procedures/estimate.js";
import { chosenCount, rankDescending, tailMatch, tailMeasures } from "../../../src/risk/tail.js";

const USUAL = {
  name: "sample",
  count: 1000,
  months: 24,
  /** Each proxy's name is also its type. Its error is the given multiple of the losses' spread. */
  proxies: { mlr: 1, lstm: 0.2 } as Record<string, number>,
  margins: [0, 0.05],
  levels: [0.95],
  spread: 30,
  hasTruth: true,
  hasStandard: false,
  hasStageOne: true,
  hasStageTwo: true,
  hasContract: true,
  /** Goes into every estimate. */
  findings: {} as Partial<MarginResult>,
  id: "17",
  warnings: [] as string[],
  asides: [] as string[],
};

export type Shape = Partial<typeof USUAL>;

const NO_ESTIMATE = {
  var: null,
  cvar: null,
  cvarStandardError: null,
  cvarBias: null,
  cvarInterval: null,
  varInterval: null,
};
const PROVENANCE = { seed: 4321, version: "9.8.7", date: "2031-02-03", inputs: [], assumptions: [] };

export function sampleRun(changes: Shape = {}): RunData {
  const shape = { ...USUAL, ...changes };
  const { count, spread } = shape;
  const random = seedrandom("report");
  const noisy = (values: Float64Array, size: number): Float64Array =>
    values.map((value) => value + size * spread * 2 * (random() + random() + random() - 1.5));
  const truth = noisy(new Float64Array(count), 1);
  const [labels, accurate] = [noisy(truth, 0.4), noisy(truth, 0.05)];
  const trueRanking = rankDescending(truth);
  const stageTwoLosses = new Float64Array(count).fill(Number.NaN);
  const proxies = Object.entries(shape.proxies).map(([name, error]) => {
    const losses = name === "labels" ? labels : noisy(truth, error);
    const epochs = name === "lstm" ? [1, 2, 3, 4] : [];
    const history = epochs.map((epoch) => ({ epoch, train: 0.9 / epoch, validation: 1 / epoch }));
    return { name, error, losses, history, ranking: rankDescending(losses) };
  });

  function levelOf(level: number): Omit<LevelResults, "answer"> {
    const risk = { level, varMethod: "order-statistic", biasCorrection: "none" } as const;
    const marginOf = (ranking: Int32Array, margin: number): MarginResult => {
      const rows = ranking.subarray(0, chosenCount(level, margin, count));
      const losses = Float64Array.from(rows, (row) => accurate[row]);
      if (shape.hasStageTwo) for (const row of rows) stageTwoLosses[row] = accurate[row];
      return {
        ...(shape.hasStageTwo ? estimateTail({ losses, jackknife: null }, risk, count) : NO_ESTIMATE),
        ...{ margin, scenarios: rows.length, innerPaths: 1000, budget: 0.1 + rows.length / count },
        ...{ tailMatch: shape.hasTruth ? tailMatch(trueRanking, level, rows) : null, audit: null, auditBudget: 0 },
        ...{
          innerPathsSpent: 1000 * rows.length,
          cvarInnerError: shape.hasStageTwo ? 0 : null,
          ...(shape.hasStageTwo ? { doubts: [], reliable: true } : { doubts: null, reliable: null }),
        },
        ...shape.findings,
      };
    };
    const standard = { innerPaths: 1000, tailMatch: null };
    return {
      level,
      truth: shape.hasTruth ? tailMeasures(truth, level) : null,
      standard: shape.hasStandard
        ? { ...standard, ...estimateTail({ losses: accurate, jackknife: null }, risk, count) }
        : null,
      proxies: proxies.map(({ name, error, ranking }) => {
        const square = (error * spread) ** 2 / spread ** 2;
        const exact = shape.hasTruth ? { true: square, trueRmse: error * spread } : { true: null, trueRmse: null };
        const errors = shape.hasStageOne ? { train: square, test: square, ...exact } : null;
        const margins = shape.margins.map((margin) => marginOf(ranking, margin));
        return { name, type: name, parameters: 241, errors, margins };
      }),
    };
  }

  const levels = shape.levels
    .map(levelOf)
    .map((results) => ({ ...results, answer: quotedAnswer(results.level, results.proxies) }));
  const path = (): Float64Array => noisy(new Float64Array(shape.months + 1).fill(1000), 1);
  const accounts = shape.hasContract && { fund: path(), guarantee: path() };
  const { name, warnings } = shape;
  return {
    results: { schemaVersion: 1, name, scenarios: count, files: {} as Files, ...levels[0], levels, warnings },
    settings: `name: ${name}\n`,
    subject: "A made-up contract",
    ...PROVENANCE,
    asides: shape.asides,
    threads: 2,
    times: [
      ...proxies.map(({ name }) => ({ step: `proxy ${name}`, seconds: 2, reused: false })),
      { step: "stage two", seconds: 3, reused: true },
      { step: "true losses", seconds: 40, reused: false },
    ],
    ids: null,
    trueLosses: shape.hasTruth ? truth : null,
    stageOneLosses: shape.hasStageOne ? labels : null,
    stageTwoLosses,
    standardLosses: shape.hasStandard ? accurate : null,
    unhedgedLosses: shape.hasContract ? noisy(truth, 4) : null,
    proxies,
    worstPaths: [0, 1].map((at) => ({
      label: shape.id,
      loss: truth[trueRanking[at]],
      series: { index: path(), ...accounts },
    })),
  };
}

function comparisonOf(fields: Partial<Comparison>, name = USUAL.name): ComparisonData {
  const nothing = { key: null, keys: [], runs: null, repeats: null, redraw: null, procedures: null, warnings: [] };
  const comparison = { schemaVersion: 1, name, files: { report: "", results: "" }, ...nothing, ...fields };
  const costs = comparison.runs?.map(({ proxies }) =>
    proxies.map(({ margins }) => margins.map(({ scenarios }) => scenarios / 10)),
  );
  return { comparison, costs, settings: `name: ${name}\n`, ...PROVENANCE };
}

export function sampleStudy(values: readonly unknown[], shape: Shape = {}): ComparisonData {
  const runs = values.map((value, index) => ({
    value,
    values: { "stageOne.innerPaths": value },
    ...sampleRun({ spread: 30 + index, ...shape }).results,
  }));
  return comparisonOf({ key: "stageOne.innerPaths", keys: ["stageOne.innerPaths"], runs }, shape.name);
}

/** Estimates of a true CVaR of 80, or with `redraw` of one that changes between the repetitions. */
export function sampleRepeats({ name = "delta", redraw = false, repeats = 5 } = {}): ComparisonData {
  const trueCvars = Array.from({ length: repeats }, (_, repeat) => (redraw ? 80 + repeat : 80));
  const procedure = (name: string, margin: RepeatedProcedure["margin"], bias: number): RepeatedProcedure => ({
    ...{ value: null, name, margin, scenarios: 500, innerPaths: 200, totalPaths: 100_000, tailMatch: 0.98, seconds: 2 },
    type: margin === null ? null : "delta",
    ...{ values: {}, tailMatchStandardError: 0.004, errors: null, errorsStandardError: null },
    ...{ bias, biasStandardError: 0.07, variance: 0.025, mse: bias ** 2, relativeMse: bias ** 2 / 80 },
    ...{ jackknifeBias: null, trueCvars, estimates: trueCvars.map((cvar, at) => cvar + bias + (at - 2) / 10) },
  });
  const procedures = [procedure("standard", null, 4), procedure(name, 0.05, 0.5), procedure(name, "auto", 0.2)];
  return comparisonOf({ repeats, redraw, procedures });
}
