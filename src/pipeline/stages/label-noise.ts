// What a blend can know of the noise in stage one's labels.
import type { Workers } from "../../compute/batches.js";
import { InputError } from "../../input/error.js";
import { range } from "../../math/moments.js";
import { selectRows } from "../../math/rows.js";
import { isGrouped, noiseVariances } from "../../procedures/sample.js";
import { type BlendSettings, knownNoise, type NoiseEvidence } from "../../proxies/blend.js";
import { pilotRows } from "../../proxies/split.js";
import type { Run } from "../run.js";
import { readOwnLosses } from "../store/own-losses.js";
import type { Dataset } from "./generate.js";

/** These settle the weight to about 0.02, which is far closer than matters. */
const REPLAYED_ROWS = 4000;
const FEWEST_ACCURATE_ROWS = 30;

async function fromFile(run: Run, { ids, scenarios: { count } }: Dataset, path: string): Promise<NoiseEvidence> {
  const losses = await readOwnLosses(path, { ids, count }, range(0, 0), run);
  const rows = range(0, count).filter((row) => !Number.isNaN(losses[row]));
  if (rows.length >= Math.min(count, FEWEST_ACCURATE_ROWS)) return { rows, otherLosses: selectRows(losses, 1, rows) };
  throw new InputError(
    `${path}: a blend needs the accurate losses of at least ${FEWEST_ACCURATE_ROWS} scenarios, but this has ${rows.length}.`,
  );
}

export async function labelNoiseOf(
  run: Run,
  dataset: Dataset,
  { labelNoise, lossFile }: BlendSettings,
  { executor }: Workers,
): Promise<NoiseEvidence> {
  const { scenarios, stageOne } = dataset;
  if (labelNoise !== undefined) return knownNoise(labelNoise, scenarios.count);
  if (lossFile !== undefined) return fromFile(run, dataset, lossFile);
  if (!stageOne?.simulation) throw new Error("a blend needs stage one's simulation");
  const { model, plan } = stageOne.simulation;
  const workers = { executor, onProgress: () => {} };
  const rows = pilotRows(scenarios.count, REPLAYED_ROWS, run.pipeline.seed);
  // The dataset keeps only the mean of the groups of paths, so they are drawn again from the same streams.
  const { losses, leftOutLosses } = await model.simulate(workers, { scenarios, rows, plan });
  const sample = { losses, jackknife: { leftOutLosses, groupSizes: model.groupSizes(plan) } };
  if (isGrouped(sample)) return { rows, variances: noiseVariances(sample) };
  const fresh = { ...plan, stream: [...plan.stream, "noise"] };
  return { rows, otherLosses: (await model.simulate(workers, { scenarios, rows, plan: fresh })).losses };
}
