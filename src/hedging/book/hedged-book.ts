// A book of policies, hedged in several indices and a bond.
import type { Workers } from "../../compute/batches.js";
import type { Snapshot } from "../../compute/checkpoints.js";
import { makeBookMarket } from "../../markets/book-market.js";
import { scenarioPath } from "../../markets/market-path.js";
import { indexLevels, type ScenarioSource, selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import type { HedgedModel, InnerRequest, ScenarioOrigin, Trace } from "../model.js";
import { FEW_POLICIES } from "../plan.js";
import { EXAMPLE_WIDTH, EXAMPLES } from "./examples.js";
import { explain } from "./explain.js";
import { type BookRequest, type LoadedBook, loadHedgedBook } from "./load.js";
import { type ModelPoints, modelPointsOf } from "./model-points.js";
import { bookOutline } from "./outline.js";
import { type Pilot, pilotBook, pilotScenarios } from "./pilot.js";
import { type Design, designOf, groupingOf, plainDesign } from "./sampling.js";
import { generateBatches, positionsIn, routeOf, simulateRows, unhedgedRoute } from "./simulation.js";
import { pathSteps, pilotSeconds, secondsPerScenario } from "./timing.js";
import { assumptionsOf, subjectOf, warningsOf } from "./words.js";

export interface HedgedBook extends HedgedModel {
  /** About `count` weighted policies that stand for the book in every scenario. With no scenarios, they are not centred. */
  modelPoints(workers: Workers, scenarios: ScenarioSource | null, count: number): Promise<ModelPoints>;
}

/** A file counts by what was read from it, and not by its path. */
function settingsOf({ setup, roll, digest, instruments }: LoadedBook): HedgedModel["settings"] {
  const { market, basis, months, hedge, reserve } = setup;
  return {
    book: { policies: roll.policies.length, digest, ...basis },
    market,
    hedge: { ...hedge, instruments },
    horizonMonths: months,
    ...(reserve && { reserve }),
  };
}

/** Where a pilot is kept for later commands. `settings` are all that it depends on. */
export type PilotStore = (settings: unknown) => Snapshot<Pilot>;

export async function hedgedBook(request: BookRequest, store?: PilotStore): Promise<HedgedBook> {
  const book = await loadHedgedBook(request);
  const { setup, roll, indices, instruments } = book;
  const { months } = setup;
  const market = makeBookMarket(setup.market);
  const plain = plainDesign(setup, roll);
  const draw: HedgedModel["draw"] = (seed, count) => market.draw({ months, seed, first: 0, count });
  const policies = roll.policies.length;

  // A run has one set of scenarios, so one pilot serves all its stages.
  let piloted: Design | undefined;
  async function designFor(workers: Workers, origin: ScenarioOrigin): Promise<Design> {
    if (piloted) return piloted;
    const count = Math.min(pilotScenarios(setup), origin.count);
    const sample = "seed" in origin ? draw(origin.seed, count) : selectScenarios(origin, range(0, count));
    const { returns, regimes, rateFactors, curves } = sample;
    const stored = store?.([settingsOf(book), returns, regimes, rateFactors, curves?.rates]);
    let pilot = await stored?.load();
    if (!pilot) {
      pilot = await pilotBook(workers, setup, roll, sample);
      await stored?.save(pilot);
    }
    piloted = designOf(setup, roll, pilot.centres, pilot.spreads);
    return piloted;
  }

  async function trace(workers: Workers, { scenarios, rows, plan }: InnerRequest): Promise<Trace> {
    const scenario = selectScenarios(scenarios, rows);
    const { logBond } = scenarioPath(market, scenario);
    const held =
      instruments.length > 0 ? await positionsIn(workers, routeOf(setup, plain, plan), scenario, rows[0]) : [];
    const byMonth = (dates: Float64Array): Float64Array =>
      new Float64Array(months + 1).map((_, month) =>
        month < months ? dates[Math.floor(month / setup.hedge.everyMonths)] : 0,
      );
    return {
      series: indexLevels(scenario),
      ...(book.ratesMove && { rates: new Float64Array(months + 1).map((_, month) => -12 * logBond(month, 1)) }),
      positions: Object.fromEntries(held.map((dates, at) => [instruments[at], byMonth(dates)])),
    };
  }

  return {
    ...bookOutline(settingsOf(book)),
    ...{ months, indices, draw, trace, hasRegimes: market.hasRegimes, deltaCount: EXAMPLES * EXAMPLE_WIDTH },
    book: {
      ...{ policies, isHedged: instruments.length > 0, reserve: setup.reserve },
      isProjected: policies <= FEW_POLICIES && months === book.lastMonth,
    },
    subject: subjectOf(book),
    assumptions: assumptionsOf(book, market),
    warnings: warningsOf(book, market),
    prepare: designFor,
    async generate(workers, origin, plan, take) {
      const design = await designFor(workers, origin);
      return generateBatches(
        workers,
        origin,
        unhedgedRoute(setup, design, plan?.stream[0]),
        plan && routeOf(setup, design, plan, true),
        take,
      );
    },
    async simulate(workers, wanted) {
      const design = wanted.plan.policies === "all" ? plain : await designFor(workers, wanted.scenarios);
      return simulateRows(workers, routeOf(setup, design, wanted.plan), wanted);
    },
    modelPoints: async (workers, scenarios, count) =>
      modelPointsOf(setup, count >= policies || !scenarios ? plain : await designFor(workers, scenarios), count),
    groupSizes: (plan) => groupingOf(policies, plan.policies ?? "all", plan.innerPaths).sizes,
    explain: (parts) => explain(book, parts),
    pathSteps: (plan) => pathSteps(setup, plain, plan),
    secondsBefore: async () => pilotSeconds(setup, plain),
    secondsPerScenario: async (plan) => secondsPerScenario(setup, plain, plan),
  };
}
