// Shrinks a proxy's loss towards the scenario's own label, by as much as their errors warrant.
import { z } from "zod";
import { between, filePath, section, whole } from "../input/fields.js";
import { mean, range } from "../math/moments.js";
import { meanEstimate } from "../risk/estimate.js";

const detailsSchema = section({
  folds: whole(2, 20)
    .optional()
    .describe(
      "How many further fits, each of which leaves out some scenarios. By default, 10 for mlr and qpr, and otherwise 5.",
    ),
  labelNoise: between(0, 1e15).optional().describe("The standard deviation of a label's noise, in money."),
  lossFile: filePath().optional().describe("Accurate losses of some scenarios, which show that noise."),
});

export type BlendSettings = z.output<typeof detailsSchema>;

export const blendSchema = z
  .union([z.boolean(), detailsSchema], { error: "must be true, false or a group of keys such as { labelNoise: 9.4 }." })
  .optional()
  .describe("Whether to shrink each prediction towards the scenario's own label.");

/** Null where there is no blend. A regression loses more than a network from the rows left out, and is cheaper to fit. */
export function blendOf({
  type,
  blend,
}: {
  readonly type: string;
  readonly blend?: boolean | BlendSettings;
}): (BlendSettings & { readonly folds: number }) | null {
  if (!blend) return null;
  const given = blend === true ? {} : blend;
  return { ...given, folds: given.folds ?? (type === "mlr" || type === "qpr" ? 10 : 5) };
}

export const blendSummarySchema = z.object({
  /** The label's share of the blend. */
  weight: z.number(),
  /** Estimates of the root mean square errors of the labels, and of the fits on rows that they did not see, in money. */
  labelNoise: z.number(),
  proxyError: z.number(),
});

export type BlendSummary = z.output<typeof blendSummarySchema>;

/** What is known of the noise in the labels of some rows: its variance, or a loss that does not share it. */
export type NoiseEvidence = { readonly rows: Int32Array } & (
  | { readonly variances: Float64Array }
  | { readonly otherLosses: Float64Array }
);

export function knownNoise(standardDeviation: number, count: number): NoiseEvidence {
  return { rows: range(0, count), variances: new Float64Array(count).fill(standardDeviation ** 2) };
}

/** In standard deviations of the labels' noise, at a weight of 1. */
const REACH = 2;

/**
 * The furthest that a blend moves from a label. A fit can be wildly wrong for a scenario unlike any that it saw, and
 * those are often the worst of the tail. The better the proxy, the likelier it is that a wide gap is the label's fault.
 */
function reachOf({ weight, labelNoise }: BlendSummary): number {
  return weight > 0 ? (REACH * labelNoise) / Math.sqrt(weight) : Number.POSITIVE_INFINITY;
}

function weighGaps(gaps: Float64Array, noises: Float64Array): BlendSummary {
  const error = meanEstimate(gaps.map((gap, at) => gap ** 2 - noises[at]));
  const noise = Math.max(0, mean(noises));
  // An error that is lost in the noise may be far smaller than its estimate, and the labels would then only do harm.
  const weight = error.value > 2 * error.standardError || noise < error.value ? error.value / (error.value + noise) : 0;
  return { weight, labelNoise: Math.sqrt(noise), proxyError: Math.sqrt(Math.max(0, error.value)) };
}

/**
 * The gap between a label and a prediction that never saw it has the mean square τ + n, of the proxy's error and the
 * label's noise, and the best weight is τ / (τ + n). From other losses, that is their regression on the gap, which
 * holds even where the rows were chosen by their labels or predictions, and however noisy those losses are.
 */
export function weighLabels(labels: Float64Array, heldOut: Float64Array, evidence: NoiseEvidence): BlendSummary {
  const gaps = Float64Array.from(evidence.rows, (row) => labels[row] - heldOut[row]);
  const noises =
    "variances" in evidence
      ? evidence.variances
      : gaps.map((gap, at) => gap * (labels[evidence.rows[at]] - evidence.otherLosses[at]));
  const whole = weighGaps(gaps, noises);
  // The weight does not touch the rows that are out of reach, so they have no say in it. One such row can also make
  // the error look lost in the noise, so the reach is that of the weight before any doubt.
  const share = whole.proxyError ** 2 / (whole.proxyError ** 2 + whole.labelNoise ** 2 || 1);
  const reach = reachOf({ ...whole, weight: share });
  const isNear = (_: number, at: number): boolean => (1 - share) * Math.abs(gaps[at]) <= reach;
  return { ...whole, weight: weighGaps(gaps.filter(isNear), noises.filter(isNear)).weight };
}

export function blendLosses(labels: Float64Array, heldOut: Float64Array, blend: BlendSummary): Float64Array {
  const reach = reachOf(blend);
  return heldOut.map((loss, row) => {
    const label = labels[row];
    return Math.min(label + reach, Math.max(label - reach, loss + blend.weight * (label - loss)));
  });
}
