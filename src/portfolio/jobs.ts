import { z } from "zod";
import { defineJob, streamKeySchema, typedArray } from "../compute/job.js";
import { basisSchema } from "../contracts/book/basis.js";
import { policySchema } from "../contracts/book/policy.js";
import { scheduleOf } from "../contracts/book/schedule.js";
import { EVERY_MONTH, PolicyValuer, RESULT, SLOTS } from "../contracts/book/valuer.js";
import { BLOCK_PATHS, MAX_MONTHS } from "../kernels/inner.js";
import { loadedMarketSchema, makeBookMarket } from "../markets/book-market.js";
import { scenariosSchema } from "../markets/scenarios.js";
import { RandomStream } from "../math/random.js";
import { outerScenarios, stateAtHorizon } from "./outer.js";

export const MAX_JOB_SCENARIOS = 1000;
export const MAX_BLOCKS = 125_000;

/** From this many blocks on, each costs the deaths and fees of one month between events, and they take the months in turn. */
const ROUGH_BLOCKS = 24;

/** The liabilities at the horizon of a group of policies that share their inner paths, in a row per policy. */
export const liabilityJob = defineJob({
  name: "portfolio.liabilities",
  input: z
    .object({
      market: loadedMarketSchema,
      basis: basisSchema,
      policies: z.array(policySchema).min(1).max(SLOTS),
      /** They run to a month past the horizon. */
      scenarios: scenariosSchema(MAX_JOB_SCENARIOS),
      /** Each scenario's place in the whole set, which completes its stream's key. */
      numbers: typedArray<Int32Array>(Int32Array),
      stream: streamKeySchema,
      /** The length of an inner path. */
      months: z.int().min(1).max(MAX_MONTHS),
      blocks: z.int().min(1).max(MAX_BLOCKS),
    })
    .refine(({ scenarios, numbers }) => scenarios.count === numbers.length)
    .refine(({ policies, scenarios, months }) =>
      policies.every(({ end }) => end >= scenarios.months && end < scenarios.months + months),
    ),
  run({ market: settings, basis, policies, scenarios, numbers, stream, months, blocks }) {
    const market = makeBookMarket(settings);
    const outer = outerScenarios(market, basis, scenarios);
    const date = outer.months;
    const valuer = new PolicyValuer(market, basis);
    const schedules = policies.map((policy) => scheduleOf(policy, basis));
    const slots = schedules.flatMap((schedule, slot) => (valuer.setSchedule(slot, schedule) > date ? slot : []));
    const liabilities = new Float64Array(policies.length * numbers.length);
    const weights = new Float64Array(policies.length);
    numbers.forEach((number, row) => {
      const { logBond } = outer.paths[row];
      valuer.setCurve(date, months, logBond);
      for (const slot of slots) {
        const state = stateAtHorizon(schedules[slot], outer, row);
        weights[slot] = (policies[slot].count * state.staying) / (blocks * BLOCK_PATHS);
        valuer.setState(slot, state, date, logBond);
        if (blocks < ROUGH_BLOCKS) valuer.plan(slot, date, EVERY_MONTH);
      }
      valuer.paths.start([...stream, number]);
      const offset = new RandomStream([...stream, number, "months"]).uniform();
      for (let block = 0; block < blocks; block++) {
        valuer.paths.simulate(months, outer.states[row]);
        valuer.paths.compound(months);
        for (const slot of slots) {
          if (blocks >= ROUGH_BLOCKS) valuer.plan(slot, date, (block + offset) / blocks);
          valuer.walk(slot, false);
          liabilities[slot * numbers.length + row] +=
            weights[slot] * (valuer.sum(RESULT.claims) - valuer.sum(RESULT.fees));
        }
      }
    });
    return liabilities;
  },
});

export const jobs = [liabilityJob];
