import type { OnProgress } from "../../compute/progress.js";
import { HopelessError } from "../../input/error.js";
import { RandomStream } from "../../math/random.js";
import type { EpochErrors, ProxyContext, TrainingData } from "../proxy.js";
import { type Scaling, scaledFeatures } from "../scaling.js";
import type { Batch, Engine } from "./engine.js";
import { Optimizer, type OptimizerState } from "./optimizer.js";
import { networkLosses } from "./predict.js";
import type { Network } from "./saved.js";
import type { NetworkSettings } from "./schema.js";

/** Share of all steps over which the learning rate climbs from zero, while Adam's moments settle. */
const WARM_UP = 0.03;

/** Training has diverged when its error is this many times that of the first weights, or of a constant. */
const BLOW_UP = 100;

/** The learning rate when the given share of all steps is done. */
export function learningRateAt(
  { learningRate, decay }: Pick<NetworkSettings, "learningRate" | "decay">,
  share: number,
): number {
  return learningRate * Math.min(1, share / WARM_UP) * decay ** share;
}

/** The mean squared error on the validation rows, in money squared. */
export async function validationError(
  engine: Engine,
  network: Network,
  { scenarios, labels, split }: TrainingData,
  onProgress: OnProgress,
): Promise<number> {
  const losses = await networkLosses(engine, network, scenarios, split.validation, onProgress);
  return losses.reduce((sum, loss, place) => sum + (loss - labels[split.validation[place]]) ** 2, 0) / losses.length;
}

function batchOf(rows: Int32Array, data: TrainingData, scaling: Scaling, rate: number, stream: RandomStream): Batch {
  return {
    features: scaledFeatures(scaling, data.scenarios, rows),
    labels: Float32Array.from(rows, (row) => (data.labels[row] - scaling.labelMean) / scaling.labelSd),
    dropout: { rate, keys: rows.map(() => stream.uniform() * 2 ** 32) },
  };
}

/** Where training stands after an epoch. */
interface Checkpoint {
  readonly weights: Float32Array;
  readonly optimizer: OptimizerState;
  readonly history: EpochErrors[];
  readonly best: { readonly epoch: number; readonly validation: number; readonly weights: Float32Array };
}

/** Trains from `first`, whose label scaling must be that of the data, and returns the best or the averaged network. */
export async function train(
  engine: Engine,
  first: Network,
  settings: NetworkSettings,
  data: TrainingData,
  { seed, onProgress, snapshot }: ProxyContext,
): Promise<{ best: Network; history: EpochErrors[] }> {
  const { epochs, batchSize } = settings;
  const { architecture, scaling } = first;
  const count = data.split.train.length;
  let checkpoint = (await snapshot?.load()) as Checkpoint | null | undefined;
  const history = checkpoint?.history ?? [];
  let { weights } = first;
  let seen = history.length * count;

  const report = (): void => {
    const last = history.at(-1);
    const error = last ? `, validation error ${last.validation.toPrecision(3)}` : "";
    onProgress(seen / (epochs * count), `epoch ${history.length + 1} of ${epochs}${error}`);
  };
  const validate = async (): Promise<number> =>
    (await validationError(engine, { ...first, weights }, data, report)) / scaling.labelSd ** 2;

  const ceiling = BLOW_UP * Math.max(1, await validate());
  const check = (error: number): number => {
    if (error <= ceiling) return error;
    throw new HopelessError(
      `${architecture.type} training diverged in epoch ${history.length + 1}. ` +
        `Lower learningRate, which is ${settings.learningRate}.`,
    );
  };

  const gradient = new Float32Array(weights.length);
  const runEpoch = async (epoch: number, optimizer: Optimizer): Promise<number> => {
    const stream = new RandomStream([seed, "network", "epoch", epoch]);
    const order = stream.permutation(count).map((place) => data.split.train[place]);
    let squaredError = 0;
    for (let start = 0; start < count; start += batchSize) {
      const rows = order.subarray(start, start + batchSize);
      gradient.fill(0);
      for (let from = 0; from < rows.length; from += engine.capacity) {
        const part = rows.subarray(from, from + engine.capacity);
        squaredError += await engine.addGradient(
          weights,
          batchOf(part, data, scaling, settings.dropout, stream),
          gradient,
        );
        seen += part.length;
        report();
      }
      check(squaredError / count);
      weights = optimizer.step(gradient, rows.length, learningRateAt(settings, seen / (epochs * count)));
    }
    return squaredError / count;
  };

  weights = checkpoint?.weights ?? weights;
  let best = checkpoint?.best ?? { epoch: 0, validation: Number.POSITIVE_INFINITY, weights };
  // Few validation rows pick a poor epoch by chance, so averaging leaves them out of it, and never stops early.
  const averaged = Math.ceil(epochs * (settings.average ?? 0));
  const patience = averaged > 0 ? epochs : settings.patience;
  for (let epoch = history.length + 1; epoch <= epochs && epoch - best.epoch <= patience; epoch++) {
    // Restoring Adam rounds its bias corrections afresh. Doing so at every epoch makes a resumed run the same bit for bit.
    const optimizer = new Optimizer(architecture, weights, settings);
    try {
      if (checkpoint) await optimizer.restore(checkpoint.optimizer);
      const errors = { epoch, train: await runEpoch(epoch, optimizer), validation: check(await validate()) };
      history.push(errors);
      const terms = averaged > 0 ? epoch - (epochs - averaged) : 0;
      const earlier = best.weights;
      if (averaged > 0 || errors.validation < best.validation) {
        const kept = terms > 1 ? weights.map((weight, at) => earlier[at] + (weight - earlier[at]) / terms) : weights;
        best = { epoch, validation: errors.validation, weights: kept };
      }
      checkpoint = { weights, optimizer: await optimizer.save(), history, best };
    } finally {
      optimizer.dispose();
    }
    await snapshot?.save(checkpoint);
  }
  return { best: { ...first, weights: best.weights }, history };
}
