import { setImmediate } from "node:timers/promises";
import type { Scalar, Tensor, Variable } from "@tensorflow/tfjs-core";
import { type Dropout, dropoutMask } from "../../kernels/recurrent-dropout.js";
import { type Architecture, readsMonths, weightBlocks } from "./architecture.js";
import type { Engine } from "./engine.js";
import { setWeights, stockModel } from "./stock-model.js";
import { byMonth, tf, tidyValues, valuesOf } from "./tfjs.js";

/** Runs the stock layers on this thread, on whichever backend tfjs has. The native one has threads of its own. */
export function stockEngine(architecture: Architecture): Engine {
  const { months, series = 1 } = architecture;
  const model = stockModel(architecture, 0);
  const variables = model.trainableWeights.map((weight) => weight.read() as Variable);
  const blocks = weightBlocks(architecture);

  // A seeded stock dropout layer repeats one mask for ever, so the fused network's masks stand in for it.
  const apply = (features: Float32Array, dropout?: Dropout): Tensor => {
    const rows = features.length / (series * months);
    let signal = readsMonths(architecture)
      ? byMonth(features, series, months)
      : tf.tensor(features, [rows, series * months]);
    let dropped = 0;
    for (const layer of model.layers) {
      if (layer.getClassName() !== "Dropout") signal = layer.apply(signal) as Tensor;
      else if (dropout)
        signal = tf.mul(signal, tf.tensor(dropoutMask(dropout, dropped++, signal.size / rows), signal.shape));
    }
    return signal;
  };

  return {
    capacity: 256,
    async outputs(weights, features) {
      await setImmediate();
      setWeights(model, architecture, weights);
      return tidyValues(() => apply(features));
    },
    async addGradient(weights, { features, labels, dropout }, gradient) {
      await setImmediate();
      setWeights(model, architecture, weights);
      return tf.tidy(() => {
        const targets = tf.tensor(labels, [labels.length, 1]);
        const squaredError = (): Scalar => tf.sum(tf.square(tf.sub(apply(features, dropout), targets)));
        const { value, grads } = tf.variableGrads(squaredError, variables);
        for (const [index, { name }] of variables.entries()) {
          const terms = valuesOf(grads[name]);
          for (let place = 0; place < terms.length; place++) gradient[blocks[index].start + place] += terms[place];
        }
        return valuesOf(value)[0];
      });
    },
    dispose: () => void model.dispose(),
  };
}
