import { InputError } from "../../input/error.js";
import type { FittedProxy, ProxyContents, ProxyContext, TrainingData } from "../proxy.js";
import { fitScaling } from "../scaling.js";
import type { Architecture, NetworkType } from "./architecture.js";
import { initialWeights } from "./initial-weights.js";
import { openEngine } from "./open-engine.js";
import { type Network, networkContents, readNetwork } from "./saved.js";
import type { NetworkSettings } from "./schema.js";
import { modelFiles } from "./stock-model.js";
import { selectWasm } from "./tfjs.js";
import { train, validationError } from "./train.js";

function readStart(start: ProxyContents, { type, units, months }: Architecture): Network {
  const saved = readNetwork(start, type, months);
  const [theirs, ours] = [saved.architecture.units.join(", "), units.join(", ")];
  if (theirs === ours) return saved;
  throw new InputError(
    `the saved ${type} has another architecture: its units are [${theirs}], not [${ours}]. ` +
      `Set units to [${theirs}] to train on from it.`,
  );
}

export async function fitNetwork(
  type: NetworkType,
  settings: NetworkSettings,
  data: TrainingData,
  context: ProxyContext,
  start?: ProxyContents,
): Promise<FittedProxy> {
  const architecture = { type, units: settings.units, months: data.scenarios.months };
  const saved = start && readStart(start, architecture);
  const scaling = fitScaling(data);
  // A saved network reads its features as it always has. Its outputs take the level and spread of the new labels.
  const first: Network = saved
    ? { ...saved, scaling: { ...saved.scaling, labelMean: scaling.labelMean, labelSd: scaling.labelSd } }
    : { architecture, scaling, weights: initialWeights(architecture, context.seed) };

  if (context.backend === "wasm") await selectWasm();
  const engine = await openEngine(architecture, context);
  try {
    const toBeat = saved && (await validationError(engine, saved, data, () => context.onProgress(0)));
    const { best, history } = await train(engine, first, settings, data, context);
    const reached = Math.min(...history.map(({ validation }) => validation)) * scaling.labelSd ** 2;
    const kept = saved && toBeat !== undefined && toBeat <= reached ? saved : best;
    const files = await modelFiles(architecture, settings.dropout, kept.weights);
    context.onProgress(1);
    return { ...networkContents(kept, files), parameters: kept.weights.length, history };
  } finally {
    engine.dispose();
  }
}
