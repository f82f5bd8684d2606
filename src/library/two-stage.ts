import { z } from "zod";
import { InputError } from "../input/error.js";
import { section } from "../input/fields.js";
import { validate } from "../input/validate.js";
import { range } from "../math/moments.js";
import { sizeFaults } from "../pipeline/spec/checks.js";
import { completePipeline } from "../pipeline/spec/load.js";
import { pipelineSchema, safetyMargin } from "../pipeline/spec/schema.js";
import type { Audit } from "../procedures/audit.js";
import { type BlendSummary, blendOf, knownNoise, type NoiseEvidence } from "../proxies/blend.js";
import { kindOf, proxySchema } from "../proxies/kinds.js";
import { learn } from "../proxies/learn.js";
import { requireBackend } from "../proxies/network/backend.js";
import { pilotRows, splitRows } from "../proxies/split.js";
import type { TailMeasures } from "../risk/tail.js";
import { riskLevel, seed } from "../spec/keys.js";
import { unlessAborted } from "./abort.js";
import { finiteNumbers, type SeriesRows, scenariosFrom } from "./arrays.js";
import { type ComputeOptions, checkOptions, computeKeys, withOptions } from "./options.js";
import { isOwnProxy, type OwnProxy, ownProxySettings } from "./own-proxy.js";

export interface TwoStageOptions extends ComputeOptions {
  readonly returns: SeriesRows;
  /**
   * Your model. It gives the losses of these rows of `returns`, in their order. It is called twice: for a cheap and
   * noisy stage "one" on every row, and for an accurate stage "two" on a few. A blend with no `labelNoise` first asks
   * stage "two" for 100 random rows.
   */
  simulate(rows: number[], stage: "one" | "two", signal?: AbortSignal): Promise<ArrayLike<number>> | ArrayLike<number>;
  /**
   * As in a pipeline: "labels", "mlr", "qpr", "fnn", "rnn" or "lstm", or `{ type, …settings }`. Or your own object. By
   * default, "lstm".
   */
  readonly proxy?: string | OwnProxy | Readonly<Record<string, unknown>>;
  /** By default, 0.95. */
  readonly level?: number;
  /** By default, 0.05. */
  readonly margin?: number;
  /** Seeds the split, the training and the audit. By default, 1. */
  readonly seed?: number;
}

export interface TwoStageResult extends TailMeasures {
  /** A 95% confidence interval for the population's CVaR. It does not allow for noise in your stage two. */
  readonly cvarInterval: readonly [number, number];
  /** The same for VaR. */
  readonly varInterval: readonly [number, number];
  /** Whether the audit passed, on a tail of enough scenarios. */
  readonly reliable: boolean;
  /** What a sample of the rows left out showed. Null if none was left out. */
  readonly audit: Audit | null;
  /** The rows that the proxy chose, worst first. */
  readonly chosen: number[];
  /** The proxy's loss for every row. */
  readonly proxyLosses: Float64Array;
  /** How they were blended with stage one, if they were. */
  readonly blend?: BlendSummary;
}

const SOURCE = "twoStage";
const PILOT_ROWS = 100;
/** twoStage checks its own options further on, each in its own words. */
const optionKeys = {
  ...computeKeys,
  ...Object.fromEntries(
    ["returns", "simulate", "proxy", "level", "margin", "seed"].map((name) => [name, z.unknown().optional()]),
  ),
};
const settingsSchema = section({ proxy: proxySchema, level: riskLevel, margin: safetyMargin, seed });

/** The two-stage procedure around your own simulator. It writes no file. */
export async function twoStage(options: TwoStageOptions): Promise<TwoStageResult> {
  checkOptions(options, optionKeys);
  const { returns, simulate, signal, proxy: given = "lstm", level = 0.95, margin = 0.05, seed = 1 } = options;
  if (typeof simulate !== "function") throw new InputError(`${SOURCE}: simulate must be a function.`);
  const own = isOwnProxy(given) ? ownProxySettings(given, signal) : null;
  const checked = validate(settingsSchema, { proxy: own ? "labels" : given, level, margin, seed }, () => SOURCE);
  const proxy = own ?? checked.proxy;
  const blend = blendOf(proxy);
  if ((proxy.file ?? blend?.lossFile) !== undefined)
    throw new InputError(`${SOURCE}: proxy cannot name a file, as the rows have no ids.`);
  if ((proxy.load ?? proxy.from) !== undefined)
    throw new InputError(`${SOURCE}: proxy cannot name a saved model. Use loadProxy.`);
  const scenarios = scenariosFrom(returns);
  // The same checks and plan as for a pipeline whose scenarios and losses come from files.
  const files = { scenarios: { file: "returns" }, stageOne: { lossFile: "simulate" } };
  const document = {
    name: SOURCE,
    seed,
    ...files,
    proxies: [{ ...checked.proxy, ...(blend && !own && { blend: false }) }],
    risk: { level },
    stageTwo: { margins: [margin] },
  };
  const pipeline = completePipeline(pipelineSchema.parse(document), SOURCE);
  const [fault] = sizeFaults(pipeline, scenarios.count, "the number of scenarios");
  if (fault) throw new InputError(`${SOURCE}: ${fault}`);

  async function lossesOf(rows: Int32Array, stage: "one" | "two"): Promise<Float64Array> {
    signal?.throwIfAborted();
    options.onProgress?.({ step: `stage ${stage}`, share: 0 });
    return finiteNumbers(
      `the result of stage ${stage}`,
      await unlessAborted(() => simulate(Array.from(rows), stage, signal), signal),
      rows.length,
    );
  }

  async function noiseEvidence(): Promise<NoiseEvidence | undefined> {
    if (!blend) return undefined;
    if (blend.labelNoise !== undefined) return knownNoise(blend.labelNoise, scenarios.count);
    const rows = pilotRows(scenarios.count, PILOT_ROWS, seed);
    return { rows, otherLosses: await lossesOf(rows, "two") };
  }

  return withOptions(options, `proxy ${proxy.name}`, async ({ observer, ...resources }) => {
    await requireBackend(resources.backend);
    const labels = await lossesOf(range(0, scenarios.count), "one");
    const stageOne = { scenarios, labels, split: splitRows(scenarios.count, seed), simulation: null };
    const context = { ...resources, seed, onProgress: observer.progress };
    const kind = kindOf(proxy);
    const learned =
      "rank" in kind
        ? await kind.rank({ scenarios, model: null, stageOne }, context)
        : await learn({ kind, settings: proxy, data: stageOne, evidence: await noiseEvidence() }, context);
    const proxyLosses = learned.losses;
    // These bring much of the pipeline, which a program that only imports the package need not wait for.
    const { planTasks } = await import("../pipeline/stages/estimate.js");
    const { runStageTwo } = await import("../procedures/stage-two.js");
    const [{ predicted, ranking, plan }] = planTasks({ pipeline, model: null }, [{ losses: proxyLosses }]);
    const { estimate } = await runStageTwo({ predicted, ranking }, margin, plan, async (rows) => ({
      losses: await lossesOf(rows, "two"),
      jackknife: null,
    }));
    const { cvar, cvarStandardError, cvarInterval, varInterval, audit, reliable } = estimate;
    return {
      var: estimate.var,
      cvar,
      cvarStandardError,
      cvarInterval,
      varInterval,
      reliable,
      audit,
      chosen: Array.from(ranking.subarray(0, estimate.scenarios)),
      proxyLosses,
      ...("blend" in learned && { blend: learned.blend }),
    };
  });
}
