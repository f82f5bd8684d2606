// Tables 5.2 and 6.2 of Dang (2021): the mixture likelihood ratio at equal time, and the jackknife.
import { tailnest } from "../command.js";
import { show } from "../measure.js";

export default async function () {
  const repeat = async (repeats, settings) =>
    (await tailnest(["compare", "gmwb-mixture-lr", "--repeat", `${repeats}`], settings)).procedures;
  const [pooled, , standard] = await repeat(10, { standard: { innerPaths: 200 } });
  const innerPaths = Math.round((200 * pooled.seconds) / standard.seconds);
  const cheap = { proxies: ["labels"], stageTwo: { innerPaths: 1, margins: [0] } };
  const equal = (await repeat(10, { ...cheap, standard: { innerPaths } })).at(-1);
  show(`MSE / CVaR of mixture-lr, in ${pooled.seconds.toFixed(1)} s`, pooled.relativeMse);
  show(
    `MSE / CVaR of the standard procedure, ${innerPaths} paths, in ${equal.seconds.toFixed(1)} s`,
    equal.relativeMse,
  );
  show("mixture-lr / standard", pooled.mse / equal.mse, "×", { atMost: 0.1 });
  show(`bias of the standard procedure, 200 paths (± ${standard.biasStandardError.toFixed(3)})`, standard.bias);
  show("its bias after the jackknife", standard.jackknifeBias);
  show("share of the bias removed", 100 * (1 - Math.abs(standard.jackknifeBias / standard.bias)), "%", { atLeast: 75 });
}
