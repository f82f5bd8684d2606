// Repeats the procedures of a pipeline on fresh inner draws, each beside a standard run of the same budget.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { SILENT, type Work } from "../compute/work.js";
import { pathsIn } from "../hedging/model.js";
import type { InnerPlan } from "../hedging/plan.js";
import { BLOCK_PATHS } from "../kernels/inner.js";
import { mean, range, variance } from "../math/moments.js";
import { estimateTail, type TailEstimate } from "../procedures/estimate.js";
import { runStageTwo } from "../procedures/stage-two.js";
import { usesStageOne } from "../proxies/kinds.js";
import { type Estimate, meanEstimate } from "../risk/estimate.js";
import { chosenCount, rankDescending, tailMatch, tailMeasures } from "../risk/tail.js";
import { type RepeatedProcedure, settingOf } from "./report/comparison/results.js";
import type { ProxyErrors } from "./report/results.js";
import { Run } from "./run.js";
import { levelsOf, type Pipeline } from "./spec/pipeline.js";
import { planTasks } from "./stages/estimate.js";
import { errorsOf } from "./stages/evaluate.js";
import { datasetSettings, generate } from "./stages/generate.js";
import { spendingOf } from "./stages/spending.js";
import { train } from "./stages/train.js";
import { trueLosses } from "./stages/truth.js";
import { StageTwoStore } from "./store/stage-two.js";
import type { Variant } from "./variants.js";

export interface RepeatPlan {
  readonly repeats: number;
  /** Whether each repetition has outer scenarios of its own. */
  readonly redraw: boolean;
}

/** One procedure in one repetition. */
interface Trial
  extends Pick<
    RepeatedProcedure,
    "name" | "margin" | "scenarios" | "innerPaths" | "totalPaths" | "tailMatch" | "seconds"
  > {
  readonly errors?: ProxyErrors | null;
  readonly cvar: number;
  readonly correctedCvar: number | null;
  readonly trueCvar: number;
}

async function timed<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const start = performance.now();
  return [await work(), (performance.now() - start) / 1000];
}

/** `first` is the first repetition, which settles the standard runs' inner paths. */
async function repeatOnce(
  run: Run,
  knownSeconds: Map<string, number>,
  first: readonly Trial[] | undefined,
): Promise<Trial[]> {
  const { pipeline } = run;
  const [level] = levelsOf(pipeline);
  const risk = { ...pipeline.risk, level };
  const dataset = await generate(run);
  const proxies = await train(run, dataset);
  const truth = (await trueLosses(run, dataset))?.losses as Float64Array;
  // A step that does not depend on the inner draws is computed once, but every repetition is charged for it.
  for (const [step, seconds] of run.timings) if (seconds !== null) knownSeconds.set(step, seconds);

  const total = truth.length;
  const trueRanking = rankDescending(truth);
  const trueCvar = tailMeasures(truth, level).cvar;
  const score = (
    { cvar, cvarBias }: TailEstimate,
    chosen: Int32Array,
  ): Pick<Trial, "cvar" | "correctedCvar" | "trueCvar" | "tailMatch"> => ({
    cvar,
    correctedCvar: cvarBias === null ? null : cvar - (risk.biasCorrection === "none" ? cvarBias : 0),
    trueCvar,
    tailMatch: tailMatch(trueRanking, level, chosen, truth),
  });
  // Each procedure has a store of its own, so that its time is its own.
  const newStore = (): StageTwoStore => new StageTwoStore(run, dataset, "memory");

  const trials: Trial[] = [];
  for (const { proxy, predicted, ranking, margin, plan } of planTasks(run, proxies).filter(
    (task) => task.plan.risk.level === level,
  )) {
    const { estimator, policies } = pipeline.stageTwo;
    const simulate = newStore().simulator(estimator, "stage two", { policies });
    const [{ estimate }, seconds] = await timed(() =>
      runStageTwo({ predicted, ranking }, margin, { ...plan, auditSize: 0 }, simulate),
    );
    const { scenarios, innerPaths } = estimate;
    const { name } = proxy.settings;
    const earlier = [`proxy ${name}`, ...(usesStageOne(proxy.settings) ? ["stage one"] : [])];
    trials.push({
      ...{
        name,
        margin,
        scenarios,
        innerPaths,
        totalPaths: spendingOf(run, proxy.settings, { ...estimate, audited: 0 }, total).innerPathsSpent ?? 0,
      },
      ...score(estimate, ranking.subarray(0, scenarios)),
      errors: errorsOf(proxy, truth),
      seconds: earlier.reduce((sum, step) => sum + (knownSeconds.get(step) ?? 0), seconds),
    });
  }
  const equals = (first ?? trials).flatMap(({ margin, totalPaths }) =>
    margin === null ? [] : Math.max(1, Math.round(totalPaths / total)),
  );
  // A book spends equal paths on more policies, each with stage two's paths.
  const each = pipeline.stageTwo.innerPaths ?? BLOCK_PATHS;
  const efforts: Pick<InnerPlan, "policies" | "innerPaths">[] = [
    ...equals.map((paths) =>
      pipeline.book ? { policies: Math.max(1, Math.round(paths / each)), innerPaths: each } : { innerPaths: paths },
    ),
    ...(pipeline.standard ? [pipeline.standard] : []),
  ];
  for (const effort of new Map(efforts.map((own) => [`${own.policies} ${own.innerPaths}`, own])).values()) {
    const { policies, innerPaths } = effort;
    const simulate = newStore().simulator("nested", "stage two", { policies: policies ?? pipeline.stageTwo.policies });
    const [sample, seconds] = await timed(() => simulate(range(0, total), innerPaths));
    const tail = rankDescending(sample.losses).subarray(0, chosenCount(level, 0, total));
    const sizes = { scenarios: total, innerPaths, totalPaths: total * pathsIn(run.model, effort) };
    trials.push({
      name: "standard",
      margin: null,
      ...sizes,
      ...score(estimateTail(sample, risk, total), tail),
      seconds,
    });
  }
  return trials;
}

/** The mean of each of a proxy's errors, or its standard error. */
function errorFigures(trials: readonly Trial[], figure: keyof Estimate): ProxyErrors | null {
  if (!trials.every(({ errors }) => errors)) return null;
  const of = (name: keyof ProxyErrors): number =>
    meanEstimate(trials.map(({ errors }) => errors?.[name] as number))[figure];
  return { train: of("train"), test: of("test"), true: of("true"), trueRmse: of("trueRmse") };
}

function summarise(trials: readonly Trial[], { values, pipeline }: Variant): RepeatedProcedure {
  const [{ name, margin }] = trials;
  const average = (figure: (trial: Trial) => number): number => mean(trials.map(figure));
  const errors = trials.map(({ cvar, trueCvar }) => cvar - trueCvar);
  const mse = mean(errors.map((error) => error ** 2));
  const trueCvar = Math.abs(average((trial) => trial.trueCvar));
  const hasJackknife = trials.every(({ correctedCvar }) => correctedCvar !== null);
  return {
    ...settingOf(values),
    name,
    type: pipeline.proxies.find((proxy) => margin !== null && proxy.name === name)?.type ?? null,
    margin,
    scenarios: average((trial) => trial.scenarios),
    innerPaths: average((trial) => trial.innerPaths),
    totalPaths: average((trial) => trial.totalPaths),
    bias: mean(errors),
    biasStandardError: meanEstimate(errors).standardError,
    variance: variance(errors),
    mse,
    relativeMse: trueCvar === 0 ? null : mse / trueCvar,
    jackknifeBias: hasJackknife ? average((trial) => (trial.correctedCvar as number) - trial.trueCvar) : null,
    tailMatch: average((trial) => trial.tailMatch),
    tailMatchStandardError: meanEstimate(trials.map((trial) => trial.tailMatch)).standardError,
    errors: errorFigures(trials, "value"),
    errorsStandardError: errorFigures(trials, "standardError"),
    seconds: average((trial) => trial.seconds),
    estimates: trials.map((trial) => trial.cvar),
    trueCvars: trials.map((trial) => trial.trueCvar),
  };
}

function repetition(pipeline: Pipeline, number: number, redraw: boolean): Pipeline {
  const seed = (pipeline.scenarios.seed ?? pipeline.seed) + (redraw ? number : 0);
  return { ...pipeline, seed: pipeline.seed + number, scenarios: { ...pipeline.scenarios, seed } };
}

export function repeatVariants(
  work: Work,
  variants: readonly Variant[],
  { repeats, redraw }: RepeatPlan,
): Promise<RepeatedProcedure[]> {
  const root = join(work.workspace.checkpoints, "repetition");
  return work.step("repeating", async ({ snapshot, onProgress }) => {
    const files: object[] = [];
    for (const { pipeline } of variants) files.push(await datasetSettings(await Run.open(pipeline, work.resources)));
    const saved = snapshot<Trial[][][]>([variants, files, redraw]);
    const finished = (await saved.load()) ?? variants.map((): Trial[][] => []);
    for (const [at, { pipeline }] of variants.entries()) {
      const done = finished[at];
      const knownSeconds = new Map<string, number>();
      const progress = (): void =>
        onProgress((at + done.length / repeats) / variants.length, `repetition ${done.length + 1} of ${repeats}`);
      while (done.length < repeats) {
        const run = await Run.open(repetition(pipeline, done.length, redraw), {
          ...work.resources,
          root,
          observer: { ...SILENT, progress },
        });
        done.push(await run.exclusively(() => repeatOnce(run, knownSeconds, done[0])));
        work.warnings.push(...run.warnings);
        await saved.save(finished);
      }
      rmSync(root, { recursive: true, force: true });
    }
    return finished.flatMap((done, at) =>
      done[0].map((_, procedure) =>
        summarise(
          done.slice(0, repeats).map((trials) => trials[procedure]),
          variants[at],
        ),
      ),
    );
  });
}
