import { expect, test } from "vitest";
import { pack, unpack } from "../../../src/io/packing.js";
import { contextOf, kinds, putProblem, settingsOf, types } from "./problem.js";

test.each([...types.map((type) => [type, 0]), ["lstm", 0.75]])(
  "%s training, averaging %s, goes on from any epoch's snapshot to the same weights, bit for bit",
  async (type, average) => {
    const data = putProblem(100, 6, { noise: 5 });
    const settings = settingsOf(type, { units: [4], epochs: 4, batchSize: 16, average });
    async function fitFrom(start) {
      const saved = [];
      const snapshot = {
        load: async () => start && unpack(start),
        save: async (state) => void saved.push(pack(state)),
      };
      return { fitted: await kinds[type].fit(settings, data, contextOf({ snapshot })), saved };
    }
    const unbroken = await fitFrom(null);
    for (const epochsDone of [1, 3, 4]) {
      const resumed = await fitFrom(unbroken.saved[epochsDone - 1]);
      expect(resumed.fitted).toEqual(unbroken.fitted);
      expect(resumed.saved).toHaveLength(4 - epochsDone);
    }
  },
);

test("averaging keeps the mean of the last epochs' weights", async () => {
  const epochs = [];
  const snapshot = { load: async () => null, save: async ({ weights }) => void epochs.push(weights) };
  const settings = settingsOf("rnn", { units: [3], epochs: 6, batchSize: 16, average: 0.5, patience: 1 });
  const { files } = await kinds.rnn.fit(settings, putProblem(100, 4, { noise: 50 }), contextOf({ snapshot }));
  const means = Array.from(epochs[5], (last, at) => expect.closeTo((epochs[3][at] + epochs[4][at] + last) / 3, 6));
  expect([...new Float32Array(files["weights.bin"].slice().buffer)]).toEqual(means);
});
