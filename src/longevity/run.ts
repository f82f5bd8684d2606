// A longevity run: the distribution by the spec's method, the study if it is asked for, and their files.
import { join } from "node:path";
import { type Resources, Work } from "../compute/work.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import { mean } from "../math/moments.js";
import { formatCount } from "../text/format.js";
import { distributionOf, scenarioErrors, type ValueSample } from "./distribution.js";
import type { MethodValues } from "./estimate.js";
import type { LongevityTask } from "./load.js";
import { exactValues, HELD, makeProblem, type Values } from "./problem.js";
import type { LongevityResults } from "./report/results.js";
import { longevityWarnings } from "./report/warnings.js";
import { estimateValues } from "./simulate.js";
import { type Accuracy, studyBudget } from "./study.js";
import { writeLongevityFiles } from "./write.js";

/** The groups of paths behind the standard errors, which they give to about a sixth of themselves. */
const GROUPS = 20;

function samplesOf(estimate: MethodValues, groups: number, exact: Values): Record<keyof Values, ValueSample> {
  const values = estimate.values();
  const leftOut = Array.from({ length: groups }, (_, group) => estimate.values(group));
  const hasErrors = leftOut.every(({ net }) => net.every(Number.isFinite));
  const sample = (key: keyof Values): ValueSample => ({
    values: values[key],
    leftOut: hasErrors ? leftOut.map((others) => others[key]) : null,
    exact: exact[key],
  });
  return { net: sample("net"), unhedged: sample("unhedged") };
}

async function runStudy(work: Work, task: LongevityTask): Promise<Accuracy[]> {
  const { seed, study } = task.spec;
  const problem = { ...task.problem, spacing: study.spacing };
  const exact = exactValues(makeProblem(problem)).net;
  const accuracies: Accuracy[] = [];
  for (const budget of [...new Set(study.budgets)].sort((a, b) => a - b)) {
    const name = `study at a budget of ${formatCount(budget)}`;
    accuracies.push(
      ...(await work.step(name, (workers) =>
        studyBudget(workers, problem, exact, { seed, budget, repeats: study.repeats }),
      )),
    );
  }
  return accuracies;
}

export function runLongevity(task: LongevityTask, resources: Resources): Promise<LongevityResults> {
  const { spec } = task;
  const { name, method, budget } = spec;
  const { level } = spec.risk;
  const work = new Work(name, resources);
  return work.exclusively(async () => {
    const problem = makeProblem(task.problem);
    const plan = { budget, groups: Math.min(GROUPS, budget), stream: [spec.seed, "longevity"] };
    const estimate = await work.step("inner paths", (workers) => estimateValues(workers, task.problem, method, plan));
    const { net, unhedged } = samplesOf(estimate, plan.groups, exactValues(problem));
    const accuracies = task.isStudy ? await runStudy(work, task) : null;
    const sizes = estimate.effectiveSampleSizes;
    const isHedged = problem.hedge.length > 0;
    const folder = work.workspace.reports;
    const figures = {
      name,
      model: task.modelSource,
      holdings: problem.holdings.map(({ instrument, weight, part }) => ({
        label: instrument.label,
        weight,
        hedge: part === HELD,
      })),
      horizon: problem.horizon,
      method,
      scenarios: problem.scenarios,
      budget,
      level,
      ...distributionOf(net, level),
      effectiveSampleSize: sizes && mean(sizes),
      leastEffectiveSampleSize: sizes?.reduce((a, b) => Math.min(a, b)) ?? null,
      unhedged: isHedged ? distributionOf(unhedged, level) : null,
      repeats: accuracies && spec.study.repeats,
      results: accuracies?.map(({ band, ...errors }) => errors) ?? null,
      bands: accuracies?.map(({ method, budget, band }) => ({ method, budget, points: band })) ?? null,
    };
    const files = {
      report: join(folder, "longevity.html"),
      results: join(folder, "longevity.json"),
      values: join(folder, "values.csv"),
    };
    const results = {
      schemaVersion: SCHEMA_VERSION,
      files,
      ...figures,
      warnings: [...task.warnings, ...longevityWarnings(figures)],
    };
    await writeLongevityFiles(task, results, {
      kappas: problem.kappas,
      values: net.values,
      standardErrors: scenarioErrors(net),
      exact: net.exact,
      unhedged: isHedged ? unhedged.values : null,
      effectiveSampleSizes: sizes,
    });
    return results;
  });
}
