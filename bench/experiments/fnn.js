// The FNN recipe of gmwb-few at the paper's size, against the paper's test error.
import { show } from "../measure.js";
import { rankWith } from "./few.js";

export default async function () {
  const [{ errors }] = await rankWith(({ type }) => type === "fnn", { seed: 2007, "scenarios.count": 50_000 });
  show("train error", errors.train);
  show("test error", errors.test, "", { atMost: 0.305 });
  show("true error", errors.true);
}
