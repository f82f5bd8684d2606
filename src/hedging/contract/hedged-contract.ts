// One of the paper's contracts, delta-hedged on one index.
import { holdsLapsesFixed } from "../../contracts/contract.js";
import { contractUnitWarnings, contractWords, lapseWords } from "../../contracts/units.js";
import { drawScenarios } from "../../markets/draw.js";
import { hasRegimes } from "../../markets/market.js";
import { marketUnitWarnings, marketWords } from "../../markets/units.js";
import type { Assumption } from "../../report/basis.js";
import { counted } from "../../text/wording.js";
import type { HedgedModel } from "../model.js";
import { gridObstacle } from "./grid-axis.js";
import { type ModelSettings, makeModel, pathSteps } from "./model.js";
import { lossesUnderRule, ScenarioPath } from "./path.js";

const simulation = () => import("./simulation.js");
const timing = () => import("./timing.js");

function exactOffer(settings: ModelSettings): HedgedModel["exact"] {
  const obstacle = gridObstacle(makeModel(settings));
  if (obstacle !== null) return { obstacle };
  return {
    obstacle,
    losses: async (workers, scenarios) => (await simulation()).exactLosses(workers, settings, scenarios),
    seconds: async (sample) => (await timing()).gridSeconds(makeModel(settings), sample),
  };
}

function formulaOffer(settings: ModelSettings): HedgedModel["formula"] {
  const { contract } = settings;
  if (makeModel(settings).contract.topUpMonths.length === 0)
    return { obstacle: `a ${contract.type} is not a put, so it has no such formula. Try the proxy delta` };
  return {
    obstacle: null,
    async losses(scenarios) {
      const { blackScholesRule } = await import("./black-scholes.js");
      // The cash flows take the base lapse rates too. Dynamic ones rank far worse, unless the true hedge ignores them too.
      const lapse = contract.lapse === "none" || holdsLapsesFixed(contract) ? contract.lapse : "static";
      const model = makeModel({ ...settings, contract: { ...contract, lapse } });
      return lossesUnderRule(model, scenarios, blackScholesRule(model));
    },
  };
}

function pooledOffer(model: ModelSettings): HedgedModel["pooled"] {
  if (!makeModel(model).market.lognormal) {
    return {
      obstacle: `under ${model.market.type}, one scenario's next state is impossible for any other, so no path can be reused`,
    };
  }
  return {
    obstacle: null,
    simulate: async (workers, request) => (await simulation()).simulatePooled(workers, { ...request, model }),
  };
}

function assumptionsOf({ contract, market }: ModelSettings): Assumption[] {
  const lapses = lapseWords(contract);
  return [
    { label: "Contract", words: contractWords(contract) },
    ...(lapses ? [{ label: "Lapses", words: lapses }] : []),
    { label: "Market", words: marketWords(market) },
    {
      label: "Hedge",
      words: `The guarantee's delta in the index${holdsLapsesFixed(contract) ? ", with lapse rates held fixed" : ""}, rebalanced every month.`,
    },
    {
      label: "Loss",
      words: "Claims less the insurer's fees, less the hedge's gains, over the whole term and discounted to today.",
    },
    { label: "Left out", words: `Deaths, ${lapses ? "" : "lapses, "}trading costs, expenses and tax.` },
  ];
}

export function hedgedContract(model: ModelSettings): HedgedModel {
  const { contract, market } = model;
  const { months } = contract;
  const built = makeModel(model);
  const lapses = contract.lapse === "none" ? "" : ` with ${contract.lapse} lapses`;
  return {
    settings: model,
    months,
    hasRegimes: hasRegimes(built.market),
    subject: `Delta-hedged ${contract.type.toUpperCase()}${lapses}, over ${counted(months, "month")}, in the ${market.type.toUpperCase()} market`,
    assumptions: assumptionsOf(model),
    warnings: [...contractUnitWarnings(contract), ...marketUnitWarnings(market)],
    draw: (seed, count) => drawScenarios(built.market, months, seed, 0, count),
    generate: async (workers, origin, plan, take) =>
      (await simulation()).generateBatches(workers, model, origin, plan, take),
    simulate: async (workers, request) => (await simulation()).simulateRows(workers, { ...request, model }),
    trace(scenario) {
      const { index, fund, guarantee } = new ScenarioPath(built).project(scenario);
      return { index, fund, guarantee };
    },
    pathSteps: ({ innerPaths }) => pathSteps(months, innerPaths),
    secondsPerScenario: async (plan) => (await timing()).secondsPerScenario(model, plan),
    exact: exactOffer(model),
    formula: formulaOffer(model),
    pooled: pooledOffer(model),
  };
}
