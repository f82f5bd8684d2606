import { InputError } from "../../input/error.js";
import { inputList } from "../../markets/series.js";
import type { FittedProxy, ProxyContents, ProxyContext, TrainingData } from "../proxy.js";
import { fitScaling, inputsIn, isLevel, withTrends } from "../scaling.js";
import type { Architecture, NetworkType } from "./architecture.js";
import { initialWeights } from "./initial-weights.js";
import { openEngine } from "./open-engine.js";
import { type Network, networkContents, readNetwork } from "./saved.js";
import type { NetworkSettings } from "./schema.js";
import { modelFiles } from "./stock-model.js";
import { selectWasm } from "./tfjs.js";
import { train, validationError } from "./train.js";

function readStart(start: ProxyContents, type: NetworkType, settings: NetworkSettings, months: number): Network {
  const saved = readNetwork(start, type, months);
  const list = (items: Iterable<unknown>): string => `[${[...items].join(", ")}]`;
  const derived = new Set(inputsIn(saved.scaling).flatMap((input) => input.derived ?? []));
  for (const [key, verb, theirs, ours] of [
    ["units", "are", list(saved.architecture.units), list(settings.units)],
    ["head", "is", saved.architecture.head ?? "dense", settings.head ?? "dense"],
    ["inputs", "are", list(derived), list(settings.inputs ?? [])],
  ]) {
    if (theirs === ours) continue;
    throw new InputError(
      `the saved ${type} has another architecture: its ${key} ${verb} ${theirs}, not ${ours}. ` +
        `Set ${key} to ${theirs} to train on from it.`,
    );
  }
  const level = inputsIn(saved.scaling).find(isLevel);
  const isDetrended = level?.trend !== undefined;
  if (level && (settings.detrend ?? isDetrended) !== isDetrended) {
    throw new InputError(
      `the saved ${type} was trained ${isDetrended ? "with" : "without"} detrend. Set detrend to ${isDetrended} to train on from it.`,
    );
  }
  return saved;
}

export async function fitNetwork(
  type: NetworkType,
  settings: NetworkSettings,
  data: TrainingData,
  context: ProxyContext,
  start?: ProxyContents,
): Promise<FittedProxy> {
  const { units, head, inputs: derivations = [] } = settings;
  const { months } = data.scenarios;
  const saved = start && readStart(start, type, settings, months);
  const inputs = inputList(data.scenarios, derivations);
  const architecture: Architecture = saved?.architecture ?? {
    ...{ type, units, months },
    ...(inputs.length > 1 && { series: inputs.length }),
    ...(head === "sum" && { head }),
  };
  // Weights that every month shares need a level to mean the same in every month, and the month itself would vanish.
  const scaling = fitScaling(
    data,
    settings.detrend ? withTrends(data, inputs) : inputs,
    head === "sum" || derivations.length > 0,
  );
  // A saved network reads its features as it always has. Its outputs take the level and spread of the new labels.
  const first: Network = saved
    ? { ...saved, scaling: { ...saved.scaling, labelMean: scaling.labelMean, labelSd: scaling.labelSd } }
    : { architecture, scaling, weights: initialWeights(architecture, context.seed) };

  if (context.backend === "wasm") await selectWasm();
  const engine = await openEngine(architecture, context);
  try {
    const errorOf = (network: Network): Promise<number> => validationError(engine, network, data, () => {});
    const { best, history } = await train(engine, first, settings, data, context);
    const kept = saved && (await errorOf(saved)) <= (await errorOf(best)) ? saved : best;
    const files = await modelFiles(architecture, settings.dropout, kept.weights);
    context.onProgress(1);
    return { ...networkContents(kept, files), parameters: kept.weights.length, history };
  } finally {
    engine.dispose();
  }
}
