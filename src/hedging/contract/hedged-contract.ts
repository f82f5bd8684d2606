// One of the paper's contracts, delta-hedged on one index.

import { holdsLapsesFixed } from "../../contracts/contract.js";
import { contractUnitWarnings, contractWords, lapseWords } from "../../contracts/units.js";
import { drawScenarios } from "../../markets/draw.js";
import { hasRegimes } from "../../markets/market.js";
import { ONLY_INDEX, selectScenarios } from "../../markets/scenarios.js";
import { marketUnitWarnings, marketWords } from "../../markets/units.js";
import type { Assumption } from "../../report/basis.js";
import { counted } from "../../text/wording.js";
import type { HedgedModel } from "../model.js";
import { groupSizes } from "../plan.js";
import { tradingWords } from "../schema.js";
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
  if ((model.hedge?.cost ?? 0) > 0)
    return { obstacle: "it adds up the loss date by date, and hedge.cost ties each date to the last" };
  return {
    obstacle: null,
    simulate: async (workers, request) => (await simulation()).simulatePooled(workers, { ...request, model }),
  };
}

function assumptionsOf({ contract, market, hedge }: ModelSettings): Assumption[] {
  const lapses = lapseWords(contract);
  return [
    { label: "Contract", words: contractWords(contract) },
    ...(lapses ? [{ label: "Lapses", words: lapses }] : []),
    { label: "Market", words: marketWords(market) },
    {
      label: "Hedge",
      words: hedge?.isIdle
        ? "None."
        : `The guarantee's delta in the index${holdsLapsesFixed(contract) ? ", with lapse rates held fixed" : ""}, ${tradingWords(hedge)}`,
    },
    {
      label: "Loss",
      words: `Claims less the insurer's fees, less the hedge's gains${hedge?.cost ? ", plus its costs" : ""}, over the whole term and discounted to today.`,
    },
    {
      label: "Left out",
      words: `Deaths, ${lapses ? "" : "lapses, "}${hedge?.cost ? "" : "trading costs, "}expenses and tax.`,
    },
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
    deltaCount: months,
    subject: `${built.hedge.isIdle ? "Unhedged" : "Delta-hedged"} ${contract.type.toUpperCase()}${lapses}, over ${counted(months, "month")}, in the ${market.type.toUpperCase()} market`,
    assumptions: assumptionsOf(model),
    warnings: [...contractUnitWarnings(contract), ...marketUnitWarnings(market)],
    draw: (seed, count) => drawScenarios(built.market, months, seed, 0, count),
    generate: async (workers, origin, plan, take) =>
      (await simulation()).generateBatches(workers, model, origin, plan, take),
    simulate: async (workers, request) => (await simulation()).simulateRows(workers, { ...request, model }),
    groupSizes: ({ innerPaths }) => groupSizes(innerPaths),
    explain: ([unhedged, gains, costs, bias]) => ({
      ...{ total: unhedged + gains + costs, flows: { unhedged }, products: null },
      ...{ gains: { [ONLY_INDEX]: gains }, costs: { [ONLY_INDEX]: costs }, costBias: Number.isNaN(bias) ? null : bias },
    }),
    async trace(_, { scenarios, rows }) {
      const { index, fund, guarantee } = new ScenarioPath(built).project(selectScenarios(scenarios, rows));
      return { series: { index, fund, guarantee } };
    },
    pathSteps: ({ innerPaths }) => pathSteps(months, innerPaths),
    secondsPerScenario: async (plan) => (await timing()).secondsPerScenario(model, plan),
    exact: exactOffer(model),
    formula: formulaOffer(model),
    pooled: pooledOffer(model),
  };
}
