import { z } from "zod";
import type { ScenarioSource } from "../markets/scenarios.js";
import { inputsOf } from "../markets/scenarios.js";
import { columnMoments } from "../math/moments.js";
import { selectRows } from "../math/rows.js";
import type { TrainingData } from "./proxy.js";

/** A feature is (input − featureMean) / featureSd, for each series and month. A loss is labelMean + labelSd × output. */
export const scalingSchema = z.object({
  featureMean: z.array(z.number()),
  featureSd: z.array(z.number().positive()),
  labelMean: z.number(),
  labelSd: z.number().positive(),
});

export type Scaling = z.output<typeof scalingSchema>;

/** Means and standard deviations of the training rows alone. A constant column keeps its scale. */
export function fitScaling({ scenarios, labels, split }: TrainingData): Scaling {
  const { values, width } = inputsOf(scenarios);
  const features = columnMoments(values, width, split.train);
  const label = columnMoments(labels, 1, split.train);
  return {
    featureMean: Array.from(features.mean),
    featureSd: Array.from(features.sd, (sd) => sd || 1),
    labelMean: label.mean[0],
    labelSd: label.sd[0] || 1,
  };
}

/** The standardised features of the given rows, one after another. */
export function scaledFeatures(scaling: Scaling, scenarios: ScenarioSource, rows: ArrayLike<number>): Float32Array {
  const { featureMean, featureSd } = scaling;
  const { values, width } = inputsOf(scenarios);
  const features = selectRows(values, width, rows);
  for (let place = 0; place < rows.length; place++) {
    const start = place * width;
    for (let at = 0; at < width; at++) {
      features[start + at] = (features[start + at] - featureMean[at]) / featureSd[at];
    }
  }
  return features;
}
