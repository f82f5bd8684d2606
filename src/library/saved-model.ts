import { openModel, predictWithSaved } from "../pipeline/store/saved-proxy.js";
import { requireBackend } from "../proxies/network/backend.js";
import { type SeriesRows, scenariosFrom } from "./arrays.js";
import { type ComputeOptions, checkOptions, computeKeys, withOptions } from "./options.js";

export interface Predictions {
  /** The proxy's loss for each scenario, in money. */
  readonly losses: Float64Array;
  /** Reasons to doubt them, such as scenarios far outside the training. */
  readonly warnings: readonly string[];
}

/** A trained proxy. It holds no thread or file, so there is nothing to release. */
export interface LoadedProxy {
  readonly type: string;
  /** The length of the scenarios that it takes. */
  readonly months: number;
  /** The names of the series that it takes, or null if it takes plain rows of returns. */
  readonly series: readonly string[] | null;
  readonly parameters: number;
  /** Each call starts and stops its own threads, so give it many scenarios at once. */
  predict(returns: SeriesRows, options?: ComputeOptions): Promise<Predictions>;
}

/** Opens a model's folder, or the shipped model "gmwb-lstm". */
export async function loadProxy(folder: string): Promise<LoadedProxy> {
  const saved = await openModel(folder);
  const { type, months, parameters } = saved;
  return {
    type,
    months,
    series: saved.series?.map(({ name }) => name) ?? null,
    parameters,
    predict: async (returns, options = {}) =>
      withOptions(checkOptions(options, computeKeys), "predicting", async ({ observer, ...resources }) => {
        await requireBackend(resources.backend);
        return predictWithSaved(folder, saved, scenariosFrom(returns), null, {
          ...resources,
          seed: 0,
          onProgress: observer.progress,
        });
      }),
  };
}
