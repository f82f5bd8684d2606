// Training speed of the default networks, beside PyTorch and tfjs's stock layers on the same LSTM.
import { z } from "zod";
import { ThreadPool } from "../dist/compute/thread-pool.js";
import { range } from "../dist/math/moments.js";
import { RandomStream } from "../dist/math/random.js";
import { fnn } from "../dist/proxies/fnn.js";
import { lstm } from "../dist/proxies/lstm.js";
import { initialWeights } from "../dist/proxies/network/initial-weights.js";
import { setWeights, stockModel } from "../dist/proxies/network/stock-model.js";
import { selectWasm, tf } from "../dist/proxies/network/tfjs.js";
import { rnn } from "../dist/proxies/rnn.js";
import { bestSeconds, runPythonPeer, show } from "./measure.js";

const MONTHS = 240;
const SAMPLES = 6144;
const UNIT = "samples/s";

/** Noise to train on, with a single validation row so that the time is that of training. */
function noise(indices) {
  const stream = new RandomStream(["bench", "training"]);
  const count = SAMPLES + 1;
  const returns = new Float32Array(count * MONTHS * (indices?.length ?? 1)).map(() => stream.normal());
  return {
    scenarios: { count, months: MONTHS, indices, returns, regimes: null },
    labels: new Float64Array(count).map(() => stream.normal()),
    split: { train: range(0, SAMPLES), validation: range(SAMPLES, count), test: range(0, 0) },
  };
}

/** Samples a second through a whole `fit`, on each pool. The pools take turns, so a slow spell hits them alike. */
async function fitRates(kind, epochs, rounds, data, pools) {
  const settings = z.object(kind.keys).parse({ epochs });
  const rates = pools.map(() => 0);
  for (let round = 0; round < rounds; round++) {
    for (const [index, pool] of pools.entries()) {
      const context = { seed: 1, backend: "wasm", pool, onProgress() {} };
      const seconds = await bestSeconds(() => kind.fit(settings, data, context), 1);
      rates[index] = Math.max(rates[index], (epochs * SAMPLES) / seconds);
    }
  }
  return rates;
}

async function stockRate({ units, dropout, batchSize }, { scenarios, labels }) {
  await selectWasm();
  const architecture = { type: "lstm", units, months: MONTHS };
  const model = stockModel(architecture, dropout);
  setWeights(model, architecture, initialWeights(architecture, 1));
  model.compile({ optimizer: "adam", loss: "meanSquaredError" });
  const features = tf.tensor(scenarios.returns.slice(0, batchSize * MONTHS), [batchSize, MONTHS, 1]);
  const targets = tf.tensor(Float32Array.from(labels.subarray(0, batchSize)), [batchSize, 1]);
  const seconds = await bestSeconds(() => model.trainOnBatch(features, targets), 2);
  tf.dispose([features, targets]);
  model.dispose();
  return batchSize / seconds;
}

export default async function () {
  const settings = z.object(lstm.keys).parse({});
  console.log(`Training, ${MONTHS} months, default settings`);
  const data = noise();
  const pools = [new ThreadPool(1), new ThreadPool(2)];
  const [one, two] = await fitRates(lstm, 2, 5, data, pools);
  const others = { RNN: await fitRates(rnn, 2, 3, data, pools), FNN: await fitRates(fnn, 4, 3, data, pools) };
  // Seven inputs in place of one give the layers 16% more weights to multiply.
  const sevenSeries = noise([..."abcdefg"]);
  const [plain, several] = [[], []];
  for (let round = 0; round < 3; round++) {
    plain.push(...(await fitRates(lstm, 2, 1, data, pools.slice(0, 1))));
    several.push(...(await fitRates(lstm, 2, 1, sevenSeries, pools.slice(0, 1))));
  }
  await Promise.all(pools.map((pool) => pool.close()));
  const torch = runPythonPeer("PyTorch", "torch_lstm.py", [MONTHS, settings.batchSize, 1, 2]);
  const [torchOne, torchTwo] = [1, 2].map((threads) => torch?.[threads] ?? Number.NaN);
  const stock = await stockRate(settings, data);

  show("LSTM, one thread", one, UNIT);
  show("LSTM, two threads", two, UNIT);
  show("LSTM in PyTorch, one thread", torchOne, UNIT);
  show("LSTM in PyTorch, two threads", torchTwo, UNIT);
  show("LSTM in stock tfjs layers on wasm, one thread", stock, UNIT);
  for (const [name, rates] of Object.entries(others)) {
    show(`${name}, one thread`, rates[0], UNIT);
    show(`${name}, two threads`, rates[1], UNIT);
  }
  show("LSTM against PyTorch, one thread", one / torchOne, "times", { atLeast: 1 });
  show("LSTM against PyTorch, two threads", two / torchTwo, "times", { atLeast: 1 });
  show("LSTM against stock tfjs, one thread", one / stock, "times", { atLeast: 40 });
  show("LSTM on seven series against one", Math.max(...several) / Math.max(...plain), "times", { atLeast: 0.7 });
  show("LSTM on two threads against one", two / one, "times", { atLeast: 1.8 });
}
