// The delta proxy of one of the paper's contracts.
// It regresses stage one's noisy deltas on the state at each date, and puts the fitted ones through the loss formula.

import { z } from "zod";
import { inBatches } from "../compute/batches.js";
import { type Model, makeModel, modelSchema } from "../hedging/contract/model.js";
import { ScenarioPath } from "../hedging/contract/path.js";
import { InputError } from "../input/error.js";
import { between, whole } from "../input/fields.js";
import { eachScenario, type ScenarioSource, selectScenarios } from "../markets/scenarios.js";
import { range } from "../math/moments.js";
import { selectRows } from "../math/rows.js";
import { emptySums, fitSpline, type Spline } from "../math/spline.js";
import type { DeltaTask } from "./delta-worker.js";
import {
  type FittedProxy,
  type ProxyContents,
  type ProxyContext,
  type ProxyKind,
  readState,
  type StageOneSimulation,
} from "./proxy.js";

const keys = {
  pieces: whole(1, 1000).default(80).describe("Linear pieces across moneyness, at each date."),
  roughness: between(0, 1e9).default(200).describe("The penalty on bends, in scenarios' worth."),
};

const stateSchema = z.object({
  model: modelSchema,
  /** The first and last knot in stretched moneyness at each date. */
  spans: z.array(z.tuple([z.number(), z.number()])),
  pieces: z.int().positive(),
});

/** Little-endian float64 heights, by date, moneyness knot and market-state knot. */
const HEIGHTS_FILE = "slopes.bin";
const PULLS = { pullInX: 0.1, pullInY: 0.05 };
const BATCH_ROWS = 4096;
/** This many scenarios settle how far the knots reach. */
const SPAN_ROWS = 4000;

function findSpans(model: Model, scenarios: ScenarioSource, rows: Int32Array): [number, number][] {
  const path = new ScenarioPath(model);
  const lows = new Float64Array(scenarios.months).fill(Number.POSITIVE_INFINITY);
  const highs = new Float64Array(scenarios.months);
  const stride = Math.ceil(rows.length / SPAN_ROWS);
  for (const [scenario] of eachScenario(
    scenarios,
    rows.filter((_, place) => place % stride === 0),
  )) {
    const { moneyness } = path.project(scenario);
    for (let month = 0; month < scenarios.months; month++) {
      if (moneyness[month] > 0) lows[month] = Math.min(lows[month], moneyness[month]);
      highs[month] = Math.max(highs[month], moneyness[month]);
    }
  }
  const { stretch } = model.contract;
  return Array.from(highs, (high, month) => (high > 0 ? [stretch(month, lows[month]), stretch(month, high)] : [0, 0]));
}

/** Views of `heights`, one for each date. */
function surfacesOf(model: Model, spans: readonly [number, number][], heights: Float64Array): Spline[] {
  const size = heights.length / spans.length;
  const yKnots = model.market.stateKnots;
  return spans.map(([low, high], month) => ({
    degree: 1,
    terms: 0,
    low,
    high,
    yKnots,
    coefficients: heights.subarray(month * size, (month + 1) * size),
  }));
}

function onThreads({ pool, onProgress }: ProxyContext): Parameters<typeof inBatches>[0] {
  return { executor: { slots: pool.threads + 1 }, onProgress };
}

function runTask({ pool }: ProxyContext, task: DeltaTask): Promise<Float64Array[]> {
  return pool.run("proxies/delta-worker.js", task);
}

type Settings = z.output<z.ZodObject<typeof keys>>;

interface NoisyDeltas extends Pick<StageOneSimulation, "model" | "deltas"> {
  readonly scenarios: ScenarioSource;
  /** Those to learn from. */
  readonly rows: Int32Array;
}

export async function fitDeltas(
  { pieces, roughness }: Settings,
  { model: hedged, scenarios, deltas, rows }: NoisyDeltas,
  context: ProxyContext,
): Promise<FittedProxy> {
  const settings = modelSchema.parse(hedged.settings);
  const model = makeModel(settings);
  const spans = findSpans(model, scenarios, rows);
  const heights = new Float64Array(scenarios.months * (pieces + 1) * model.market.stateKnots.length);
  const surfaces = surfacesOf(model, spans, heights);
  const totals = surfaces.map(emptySums);
  await inBatches(
    onThreads(context),
    rows.length,
    { most: BATCH_ROWS, fewestBatches: 8 },
    (first, end) => {
      const batch = rows.subarray(first, end);
      return runTask(context, {
        model: settings,
        scenarios: selectScenarios(scenarios, batch),
        surfaces,
        deltas: selectRows(deltas, scenarios.months, batch),
      });
    },
    (sums) => {
      totals.forEach((total, month) => {
        for (let at = 0; at < total.length; at++) total[at] += sums[month][at];
      });
    },
  );
  for (const [month, surface] of surfaces.entries()) fitSpline(surface, totals[month], { roughness, ...PULLS });
  const files = { [HEIGHTS_FILE]: new Uint8Array(heights.buffer) };
  return { state: { model: settings, spans, pieces }, files, parameters: heights.length, history: [] };
}

export async function predictByDeltas(
  proxy: ProxyContents,
  scenarios: ScenarioSource,
  context: ProxyContext,
  { mayRound }: Pick<DeltaTask, "mayRound"> = {},
): Promise<Float64Array> {
  const { model: settings, spans, pieces } = readState(stateSchema, proxy);
  const model = makeModel(settings);
  const bytes = proxy.files[HEIGHTS_FILE];
  const heights = new Float64Array(model.contract.months * (pieces + 1) * model.market.stateKnots.length);
  if (bytes?.length !== heights.byteLength || spans.length !== model.contract.months) {
    throw new InputError(`the saved proxy's ${HEIGHTS_FILE} is missing or cut off.`);
  }
  new Uint8Array(heights.buffer).set(bytes);
  const surfaces = surfacesOf(model, spans, heights);
  const losses = new Float64Array(scenarios.count);
  await inBatches(
    onThreads(context),
    scenarios.count,
    { most: BATCH_ROWS, fewestBatches: 8 },
    (first, end) =>
      runTask(context, {
        model: settings,
        scenarios: selectScenarios(scenarios, range(first, end)),
        surfaces,
        mayRound,
      }),
    ([batch], first) => losses.set(batch, first),
  );
  return losses;
}

export const contractDelta: ProxyKind<Settings> = {
  keys,

  async fit(settings, { scenarios, split, simulation }, context) {
    if (!simulation) throw new Error("delta needs stage one's simulation");
    return fitDeltas(settings, { ...simulation, scenarios, rows: split.train }, context);
  },

  predict: predictByDeltas,
};
