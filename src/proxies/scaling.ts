import { z } from "zod";
import { ONLY_INDEX, type ScenarioSource } from "../markets/scenarios.js";
import { DERIVATION_NAMES, type Input, inputList, inputsOf } from "../markets/series.js";
import { columnMoments, mean } from "../math/moments.js";
import { selectRows } from "../math/rows.js";
import type { TrainingData } from "./proxy.js";

/** A feature is (input − featureMean) / featureSd, for each input and month. A loss is labelMean + labelSd × output. */
export const scalingSchema = z.object({
  /** Left out where the only input is the returns of an index with no name. */
  inputs: z
    .array(z.object({ series: z.string(), derived: z.enum(DERIVATION_NAMES).optional(), trend: z.number().optional() }))
    .min(1)
    .optional(),
  featureMean: z.array(z.number()),
  featureSd: z.array(z.number().positive()),
  labelMean: z.number(),
  labelSd: z.number().positive(),
});

export type Scaling = z.output<typeof scalingSchema>;

export function inputsIn({ inputs }: Scaling): Input[] {
  return inputs ?? [{ series: ONLY_INDEX }];
}

/** Whether an input sums returns, and so can be measured against a trend. */
export function isLevel({ derived }: Input): boolean {
  return derived === "cumulative" || derived === "drawdown";
}

/** Sets each level's trend to the mean return of its index in the training rows. */
export function withTrends({ scenarios, split }: TrainingData, inputs: readonly Input[]): Input[] {
  return inputs.map((input) => {
    if (!isLevel(input)) return input;
    const { values, width } = inputsOf(scenarios, [{ series: input.series }]);
    return { ...input, trend: mean(columnMoments(values, width, split.train).mean) };
  });
}

/** Gives all the months of each input their common mean and standard deviation. */
function poolMonths(moments: { mean: Float64Array; sd: Float64Array }, months: number): void {
  for (let start = 0; start < moments.mean.length; start += months) {
    const [means, sds] = [moments.mean, moments.sd].map((values) => values.subarray(start, start + months));
    const centre = mean(means);
    sds.fill(Math.sqrt(mean(sds.map((sd, month) => sd ** 2 + (means[month] - centre) ** 2))));
    means.fill(centre);
  }
}

/**
 * Means and standard deviations of the training rows alone, month by month unless `isPooled`. A constant column keeps
 * its scale.
 */
export function fitScaling(
  { scenarios, labels, split }: TrainingData,
  inputs = inputList(scenarios),
  isPooled = false,
): Scaling {
  const { values, width } = inputsOf(scenarios, inputs);
  const features = columnMoments(values, width, split.train);
  if (isPooled) poolMonths(features, scenarios.months);
  const label = columnMoments(labels, 1, split.train);
  return {
    ...((inputs.length > 1 || inputs[0].series !== ONLY_INDEX) && { inputs }),
    featureMean: Array.from(features.mean),
    featureSd: Array.from(features.sd, (sd) => sd || 1),
    labelMean: label.mean[0],
    labelSd: label.sd[0] || 1,
  };
}

/** The standardised features of the given rows, one after another. */
export function scaledFeatures(scaling: Scaling, scenarios: ScenarioSource, rows: ArrayLike<number>): Float32Array {
  const { featureMean, featureSd } = scaling;
  const { values, width } = inputsOf(scenarios, inputsIn(scaling));
  const features = selectRows(values, width, rows);
  for (let place = 0; place < rows.length; place++) {
    const start = place * width;
    for (let at = 0; at < width; at++) {
      features[start + at] = (features[start + at] - featureMean[at]) / featureSd[at];
    }
  }
  return features;
}
