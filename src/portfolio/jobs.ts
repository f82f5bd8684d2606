import { z } from "zod";
import { defineJob, typedArray } from "../compute/job.js";
import { policySchema } from "../contracts/book/policy.js";
import { scheduleOf } from "../contracts/book/schedule.js";
import { bookKernel, MAX_POLICIES } from "../kernels/book.js";
import { MAX_MONTHS } from "../kernels/inner.js";
import { makeMarket, marketSchema } from "../markets/kinds.js";
import { monthlySurvival } from "../mortality/survival.js";
import { stateAtHorizon } from "./outer.js";

export const MAX_JOB_SCENARIOS = 1000;
export const MAX_BLOCKS = 125_000;

const floats = typedArray<Float64Array>(Float64Array);

/** The liabilities at the horizon of a group of policies that share their inner paths, in a row per policy. */
export const liabilityJob = defineJob({
  name: "portfolio.liabilities",
  input: z
    .object({
      market: marketSchema,
      /** `deathRates` are by year of age, from the present one. */
      members: z
        .array(z.object({ policy: policySchema, deathRates: floats }))
        .min(1)
        .max(MAX_POLICIES),
      outer: z.object({ months: z.int().min(1).max(MAX_MONTHS), growth: floats, states: floats }),
      /** Each scenario's place in the whole set, which completes its stream's key. */
      numbers: typedArray<Int32Array>(Int32Array).refine(({ length }) => length <= MAX_JOB_SCENARIOS),
      stream: z
        .array(z.union([z.string().max(100), z.number()]))
        .max(8)
        .readonly(),
      /** The length of an inner path. */
      months: z.int().min(1).max(MAX_MONTHS),
      blocks: z.int().min(1).max(MAX_BLOCKS),
    })
    .refine(
      ({ outer, numbers }) =>
        outer.states.length === numbers.length && outer.growth.length === numbers.length * outer.months,
    )
    .refine(({ members, outer, months }) =>
      members.every(({ policy }) => policy.end > outer.months && policy.end <= outer.months + months),
    ),
  run({ market: settings, members, outer, numbers, stream, months, blocks }) {
    const market = makeMarket(settings);
    const kernel = bookKernel();
    members.forEach(({ policy, deathRates }, place) => {
      const survival = monthlySurvival(deathRates, policy.ageMonths % 12, policy.end);
      kernel.setSchedule(place, scheduleOf(policy, survival, market.riskFreeRate, outer.months));
    });
    const liabilities = new Float64Array(members.length * numbers.length);
    numbers.forEach((number, row) => {
      members.forEach(({ policy }, place) => {
        const { fund, deathBase, livingBase, balance } = stateAtHorizon(policy, outer, row);
        kernel.states.set([fund, deathBase, livingBase, balance], 4 * place);
      });
      const values = kernel.value(
        [...stream, number],
        { market, state: outer.states[row], months },
        blocks,
        members.length,
      );
      for (let place = 0; place < members.length; place++) liabilities[place * numbers.length + row] = values[place];
    });
    return liabilities;
  },
});

export const jobs = [liabilityJob];
