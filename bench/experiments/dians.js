// Tables 4.1 and 4.4 of Dang (2021): margins: auto against the standard procedure, and in a shocked market.
import { tailnest } from "../command.js";
import { show } from "../measure.js";

const THESIS = { "contract.conventions": "dang" };
const SHOCKED = { type: "rsln", mean: [0.0085, -0.05], volatility: [0.035, 0.2], switchProbability: [0.1, 0.2] };

export default async function () {
  const [dians, standard] = (await tailnest(["compare", "gmmb-dians", "--repeat", "8"], THESIS)).procedures;
  show(`GMMB: tail captured, with ${dians.scenarios.toFixed(0)} scenarios`, 100 * dians.tailMatch, "%", {
    atLeast: 99,
  });
  show("MSE / CVaR of DIANS", dians.relativeMse);
  show(`MSE / CVaR of the standard procedure, ${standard.innerPaths} paths`, standard.relativeMse);
  show("DIANS / standard", dians.mse / standard.mse, "×", { atMost: 0.1 });

  for (const [label, pipeline, settings] of [
    ["GMAB", "gmab-dians", {}],
    ["shocked GMMB", "gmmb-dians", { market: SHOCKED }],
  ]) {
    const [{ scenarios, tailMatch, adequate, spearman }] = (
      await tailnest(["run", pipeline], { ...THESIS, ...settings })
    ).proxies[0].margins;
    const verdict = `${adequate ? "adequate" : "inadequate"}, Spearman ${spearman.toFixed(2)}`;
    show(
      `${label}: ${scenarios} scenarios, ${verdict}, captured`,
      100 * tailMatch,
      "%",
      settings.market ? undefined : { atLeast: 99 },
    );
    if (settings.market) show("the shocked market is called inadequate", Number(!adequate), "", { atLeast: 1 });
  }
}
