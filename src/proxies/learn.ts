// Fits a proxy and gives its loss for every scenario, blended with the labels if it asks for that.

import type { Snapshot } from "../compute/checkpoints.js";
import { HopelessError } from "../input/error.js";
import { selectScenarios } from "../markets/scenarios.js";
import { chunksOf } from "../math/rows.js";
import { type BlendSummary, blendLosses, blendOf, type NoiseEvidence, weighLabels } from "./blend.js";
import type { ProxySettings } from "./kinds.js";
import {
  type FittedProxy,
  type ProxyContents,
  type ProxyContext,
  type ProxyKind,
  partOf,
  type TrainingData,
} from "./proxy.js";
import { foldSplits } from "./split.js";

export interface Lesson {
  readonly kind: ProxyKind<unknown>;
  readonly settings: ProxySettings;
  readonly data: TrainingData;
  /** A saved proxy to train on from. */
  readonly start?: ProxyContents;
  /** A blend needs this. */
  readonly evidence?: NoiseEvidence;
}

export interface Learned {
  /** The fit to the usual training rows, and its own losses. */
  readonly fitted: FittedProxy;
  readonly plainLosses: Float64Array;
  /** The losses to rank by. */
  readonly losses: Float64Array;
  readonly blend?: BlendSummary;
}

/** Training takes nearly all of a proxy's time, unless it then has model points to project. */
const TRAINING_SHARE = { whole: 0.95, byPolicy: 0.3 };
/** Held-out scenarios in memory at once. */
const HELD_OUT_ROWS = 16_384;

async function learnPlainly({ kind, settings, data, start }: Lesson, context: ProxyContext): Promise<Learned> {
  const share = TRAINING_SHARE[kind.byPolicy && context.model?.book ? "byPolicy" : "whole"];
  const fitted = await kind.fit(settings, data, partOf(context, 0, share), start);
  const losses = await kind.predict(fitted, data.scenarios, partOf(context, share, 1));
  return { fitted, plainLosses: losses, losses };
}

/** Where a blend stands: the finished folds' losses, and the state of the fit in hand. */
interface Checkpoint {
  readonly done: number;
  readonly heldOut: Float64Array;
  readonly fit: unknown;
}

export async function learn(lesson: Lesson, context: ProxyContext): Promise<Learned> {
  const { kind, settings, data, start, evidence } = lesson;
  const folds = blendOf(settings)?.folds;
  if (!folds) return learnPlainly(lesson, context);
  if (!evidence) throw new Error("a blend needs evidence of the labels' noise");

  const splits = foldSplits(data.scenarios.count, folds, context.seed);
  const snapshot = context.snapshot as Snapshot<Checkpoint> | undefined;
  const resumed = await snapshot?.load();
  const heldOut = resumed?.heldOut ?? new Float64Array(data.scenarios.count);
  const fits = splits.length + 1;
  const contextOf = (done: number): ProxyContext => ({
    ...partOf(context, done / fits, (done + 1) / fits, `fit ${done + 1} of ${fits}`),
    snapshot: snapshot && {
      load: async () => (done === resumed?.done ? resumed.fit : null),
      save: (fit) => snapshot.save({ done, heldOut, fit }),
    },
  });

  for (let done = resumed?.done ?? 0; done < splits.length; done++) {
    const own = contextOf(done);
    const fitted = await kind.fit(settings, { ...data, split: splits[done] }, own, start);
    for (const [rows] of chunksOf(splits[done].test, HELD_OUT_ROWS)) {
      const losses = await kind.predict(fitted, selectScenarios(data.scenarios, rows), partOf(own, 1, 1));
      for (const [place, row] of rows.entries()) heldOut[row] = losses[place];
    }
    await snapshot?.save({ done: done + 1, heldOut, fit: null });
  }
  if (!heldOut.every(Number.isFinite))
    throw new HopelessError(`the proxy ${settings.name} gives no finite loss for some scenarios.`);
  const plain = await learnPlainly(lesson, contextOf(splits.length));
  const blend = weighLabels(data.labels, heldOut, evidence);
  // The blend takes the share `weight` off the folds' squared error. Their fewer rows may have added more than that.
  const isWorthwhile = blend.weight > Math.max(0, 1 - splits[0].train.length / data.split.train.length);
  if (!isWorthwhile) return { ...plain, blend: { ...blend, weight: 0 } };
  return { ...plain, blend, losses: blendLosses(data.labels, heldOut, blend) };
}
