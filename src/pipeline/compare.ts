// One pipeline over the values of some keys, or many times over, or both.

import { constants, existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { type Resources, Work } from "../compute/work.js";
import { InputError } from "../input/error.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import { writeResults } from "../report/ending.js";
import type { Override } from "../spec/overrides.js";
import { costsOf, warmUp } from "./costs.js";
import { type RepeatPlan, repeatVariants } from "./repeat.js";
import { assumptionsOf, inputPaths } from "./report/basis.js";
import {
  type Comparison,
  formatSetting,
  type RunCosts,
  settingOf,
  type VariedRun,
  warningWith,
} from "./report/comparison/results.js";
import { otherProxyWarnings } from "./report/warnings.js";
import { timesPath } from "./report/write.js";
import { Run } from "./run.js";
import { loadPipeline } from "./spec/load.js";
import { datasetSettings } from "./stages/generate.js";
import { checkBeforeWork, runStage } from "./stages/stages.js";
import { checkProxyFiles } from "./stages/train.js";
import { type Variant, variantsOf } from "./variants.js";

function requireRepeatable(
  { pipeline: { truth, scenarios, stageOne, stageTwo, proxies } }: Variant,
  { redraw }: RepeatPlan,
): void {
  if ((stageOne.lossFile ?? stageTwo.lossFile) !== undefined)
    throw new InputError("--repeat simulates afresh each time, so it cannot take a lossFile.");
  const outside = proxies.find(({ file }) => file !== undefined);
  if (outside)
    throw new InputError(
      `--repeat trains afresh each time, so it cannot take the fixed predictions of ${outside.name}.`,
    );
  if (truth.method === "none")
    throw new InputError("--repeat scores against the true CVaR, so truth.method must be grid or simulation.");
  if (redraw && scenarios.count === undefined)
    throw new InputError(
      `--redraw cannot draw new scenarios, as they come from ${scenarios.files ? "scenarios.files" : "scenarios.file"}.`,
    );
}

/** Scenarios that were drawn go by their numbers, so predictions for one set would pass for those of another. */
function requireOwnPredictions(variants: readonly Variant[]): void {
  const setOfFile = new Map<string, string>();
  for (const { pipeline } of variants) {
    const { scenarios, seed, market, proxies } = pipeline;
    const set = JSON.stringify(scenarios.count === undefined ? scenarios : [scenarios.seed ?? seed, market]);
    for (const { file } of proxies) {
      if (file === undefined) continue;
      if ((setOfFile.get(file) ?? set) !== set)
        throw new InputError(`--vary changes the scenarios, but ${file} holds predictions for only one set of them.`);
      setOfFile.set(file, set);
    }
  }
}

/** A new variant starts with the stored stages of an earlier one, and computes again only those that differ. */
async function inherit({ workspace: from }: Run, { workspace: to }: Run): Promise<void> {
  if (existsSync(to.datasets)) return;
  const copies = [
    [from.datasets, to.datasets],
    [from.models, to.models],
    [timesPath(from), timesPath(to)],
  ];
  for (const [source, target] of copies)
    if (existsSync(source)) await cp(source, target, { recursive: true, mode: constants.COPYFILE_FICLONE });
}

/** Each run's warnings under its setting. One that all of them have is given once, unless the page sets it aside by run. */
function warningsOf(runs: readonly VariedRun[]): string[] {
  const asides = runs.flatMap(({ levels }) => levels.flatMap(otherProxyWarnings));
  const common = runs[0].warnings.filter(
    (warning) => runs.length > 1 && !asides.includes(warning) && runs.every((run) => run.warnings.includes(warning)),
  );
  return [
    ...common.map((warning) => `in every run, ${warning}`),
    ...runs.flatMap(({ values, warnings }) =>
      warnings.filter((warning) => !common.includes(warning)).map((warning) => warningWith(values, warning)),
    ),
  ];
}

async function runVariants(
  work: Work,
  variants: readonly Variant[],
): Promise<{ runs: VariedRun[]; costs: RunCosts[] }> {
  const runs: VariedRun[] = [];
  const costs: RunCosts[] = [];
  const rates = new Map<string, number>();
  const latestWith = new Map<string, Run>();
  let previous: Run | undefined;
  for (const { values, pipeline } of variants) {
    work.resources.observer.note(formatSetting(values));
    const run = await Run.open(pipeline, work.resources);
    const dataset = JSON.stringify((await datasetSettings(run)).settings);
    const source = latestWith.get(dataset) ?? previous;
    if (source) await inherit(source, run);
    const finished = await runStage(run, "run");
    const { schemaVersion: _, ...results } = finished;
    runs.push({ ...settingOf(values), ...results });
    costs.push(await costsOf(run, finished, rates));
    latestWith.set(dataset, run);
    previous = run;
  }
  work.warnings.push(...warningsOf(runs));
  return { runs, costs };
}

export interface CompareRequest {
  readonly source: string;
  readonly overrides: readonly Override[];
  /** By default, the source is a file or a built-in name. */
  readonly load?: typeof loadPipeline;
  /** "key=first,second", or several for a grid. By default, the pipeline's own compare.vary, unless it is repeated. */
  readonly vary: string | readonly string[] | undefined;
  readonly repeat: RepeatPlan | null;
}

export async function compare(
  { source, overrides, load = loadPipeline, repeat, ...request }: CompareRequest,
  resources: Resources,
): Promise<Comparison> {
  const base = await load(source, overrides);
  const vary = request.vary ?? (repeat ? undefined : base.compare?.vary);
  if (vary === undefined && !repeat) throw new InputError("compare needs --vary key=first,second or --repeat N.");
  const variants = await variantsOf((cell) => load(source, [...overrides, ...cell]), base, [vary ?? []].flat());
  const keys = Object.keys(variants[0].values);
  requireOwnPredictions(variants);
  for (const variant of variants) {
    if (repeat) requireRepeatable(variant, repeat);
    const run = await Run.open(variant.pipeline, resources);
    await checkBeforeWork(run);
    await checkProxyFiles(run);
  }

  const work = new Work(base.name, resources);
  return work.exclusively(async () => {
    await warmUp(await Run.open(variants[0].pipeline, resources));
    const procedures = repeat && (await repeatVariants(work, variants, repeat));
    const { runs, costs } = repeat ? { runs: null, costs: [] } : await runVariants(work, variants);
    const files = {
      report: join(work.workspace.reports, "compare.html"),
      results: join(work.workspace.reports, "compare.json"),
    };
    const comparison: Comparison = {
      ...{ schemaVersion: SCHEMA_VERSION, name: base.name, files, key: keys.join(", ") || null, keys, runs },
      ...{ repeats: repeat?.repeats ?? null, redraw: repeat?.redraw ?? null, procedures },
      warnings: [...new Set(work.warnings)],
    };
    await writeResults({
      kind: "comparison",
      settings: base,
      results: comparison,
      otherReleases: runs?.flatMap((run) => run.otherReleases),
      inputs: variants.flatMap(({ pipeline }) => inputPaths(pipeline)),
      page: async (provenance) =>
        (await import("./report/comparison/page.js")).renderComparisonPage({
          comparison,
          costs,
          assumptions: assumptionsOf(base, (await Run.open(base, resources)).model),
          ...provenance,
        }),
    });
    return comparison;
  });
}
