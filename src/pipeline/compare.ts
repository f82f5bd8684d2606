// One pipeline over the values of a key, or many times over, or both.

import { constants, existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { type Resources, Work } from "../compute/work.js";
import { InputError } from "../input/error.js";
import { digest } from "../io/checksum.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import { writeResults } from "../report/ending.js";
import { type Override, splitAssignment } from "../spec/overrides.js";
import { parseYaml } from "../spec/yaml.js";
import { type RepeatPlan, repeatVariants, type Variant } from "./repeat.js";
import { assumptionsOf, inputPaths } from "./report/basis.js";
import { type Comparison, formatValue, type VariedRun } from "./report/comparison/results.js";
import { timesPath } from "./report/write.js";
import { Run } from "./run.js";
import { loadPipeline } from "./spec/load.js";
import type { Pipeline } from "./spec/pipeline.js";
import { checkBeforeWork, runStage } from "./stages/stages.js";

const MAX_VALUES = 50;

/** Each variant has a name of its own, and so its own place in the workspace. */
async function variantsOf(
  source: string,
  overrides: readonly Override[],
  base: Pipeline,
  vary: string,
): Promise<{ key: string; variants: Variant[] }> {
  const { path, text } = splitAssignment("--vary", vary);
  const flag = `--vary ${vary}`;
  const values = parseYaml(`[${text}]`, flag);
  if (!Array.isArray(values) || values.length < 1 || values.length > MAX_VALUES) {
    throw new InputError(`${flag}: expected 1 to ${MAX_VALUES} values, as in stageOne.innerPaths=1,10,100.`);
  }
  const variants: Variant[] = [];
  for (const value of values) {
    if (variants.some((earlier) => formatValue(earlier.value) === formatValue(value)))
      throw new InputError(`${flag}: has ${formatValue(value)} twice.`);
    const pipeline = await loadPipeline(source, [...overrides, { path, value, source: flag }]);
    const label = formatValue(value)
      .replaceAll(/[^\w.]+/g, "_")
      .slice(0, 30);
    const name = `${base.name}-${path.at(-1)}-${label}-${digest(JSON.stringify([path, value])).slice(0, 4)}`;
    variants.push({ value, pipeline: { ...pipeline, name } });
  }
  return { key: path.join("."), variants };
}

function requireRepeatable(
  { pipeline: { truth, scenarios, stageOne, stageTwo } }: Variant,
  { redraw }: RepeatPlan,
): void {
  if ((stageOne.lossFile ?? stageTwo.lossFile) !== undefined)
    throw new InputError("--repeat simulates afresh each time, so it cannot take a lossFile.");
  if (truth.method === "none")
    throw new InputError("--repeat scores against the true CVaR, so truth.method must be grid or simulation.");
  if (redraw && scenarios.file !== undefined)
    throw new InputError("--redraw cannot draw new scenarios, as they come from scenarios.file.");
}

/** A new variant starts with the stored stages of the one before, and computes again only those that the key changes. */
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

async function runVariants(work: Work, key: string, variants: readonly Variant[]): Promise<VariedRun[]> {
  const runs: VariedRun[] = [];
  let previous: Run | undefined;
  for (const { value, pipeline } of variants) {
    const setting = `${key} = ${formatValue(value)}`;
    work.resources.observer.note(setting);
    const run = new Run(pipeline, work.resources);
    if (previous) await inherit(previous, run);
    const { schemaVersion: _, ...results } = await runStage(run, "run");
    runs.push({ value, ...results });
    work.warnings.push(...results.warnings.map((warning) => `with ${setting}, ${warning}`));
    previous = run;
  }
  return runs;
}

export interface CompareRequest {
  readonly source: string;
  readonly overrides: readonly Override[];
  /** "key=first,second". By default, the pipeline's own compare.vary, unless it is repeated. */
  readonly vary: string | undefined;
  readonly repeat: RepeatPlan | null;
}

export async function compare(
  { source, overrides, repeat, ...request }: CompareRequest,
  resources: Resources,
): Promise<Comparison> {
  const base = await loadPipeline(source, overrides);
  const vary = request.vary ?? (repeat ? undefined : base.compare?.vary);
  if (vary === undefined && !repeat) throw new InputError("compare needs --vary key=first,second or --repeat N.");
  const { key, variants } =
    vary === undefined
      ? { key: null, variants: [{ value: null, pipeline: base }] }
      : await variantsOf(source, overrides, base, vary);
  for (const variant of variants) {
    if (repeat) requireRepeatable(variant, repeat);
    await checkBeforeWork(new Run(variant.pipeline, resources));
  }

  const work = new Work(base.name, resources);
  return work.exclusively(async () => {
    const procedures = repeat && (await repeatVariants(work, variants, repeat));
    const runs = repeat || !key ? null : await runVariants(work, key, variants);
    const files = {
      report: join(work.workspace.reports, "compare.html"),
      results: join(work.workspace.reports, "compare.json"),
    };
    const comparison: Comparison = {
      ...{ schemaVersion: SCHEMA_VERSION, name: base.name, files, key, runs },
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
          assumptions: assumptionsOf(base),
          ...provenance,
        }),
    });
    return comparison;
  });
}
