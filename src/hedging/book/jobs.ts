import { z } from "zod";
import { defineJob, typedArray } from "../../compute/job.js";
import { MAX_MONTHS } from "../../kernels/inner.js";
import { indexNames, loadedMarketSchema, makeBookMarket } from "../../markets/book-market.js";
import { scenarioAt, scenariosSchema } from "../../markets/scenarios.js";
import { GROUPS } from "../plan.js";
import { EXAMPLE_WIDTH, EXAMPLES } from "./examples.js";
import { ledgerLayout } from "./ledger.js";
import { methodSchema, NestedSimulation } from "./nested.js";
import { Outer } from "./outer.js";
import { emptyOutcomes, settleGroups } from "./settle.js";
import { drawsSchema, membersSchema, setupSchema } from "./setup.js";

export const BATCH_ROWS = 64;

export const drawJob = defineJob({
  name: "hedged-book.draw",
  input: z.object({
    market: loadedMarketSchema,
    months: z.int().min(1).max(MAX_MONTHS),
    seed: z.int(),
    first: z.int().min(0),
    count: z.int().min(1).max(BATCH_ROWS),
  }),
  run: ({ market, ...request }) => makeBookMarket(market).draw(request),
  isBulky: true,
});

const input = z
  .object({
    setup: setupSchema,
    scenarios: scenariosSchema(BATCH_ROWS),
    /** The scenarios' places in the whole set. */
    numbers: typedArray<Int32Array>(Int32Array),
    members: membersSchema,
    /** For each scenario. */
    draws: z.array(drawsSchema),
    method: methodSchema,
  })
  .refine(
    ({ setup, scenarios, numbers, draws }) =>
      scenarios.months === setup.months &&
      (scenarios.indices?.length ?? 1) === indexNames(setup.market).length &&
      [numbers, draws].every(({ length }) => length === scenarios.count),
  );

/** Each scenario's ledgers, for policies that are too many for one job to settle. */
export const ledgersJob = defineJob({
  name: "hedged-book.ledgers",
  input,
  run({ setup, scenarios, numbers, members, draws, method }) {
    const nested = new NestedSimulation(setup, members, method);
    return draws.map((own, row) =>
      nested.run(new Outer(setup, nested.market, scenarioAt(scenarios, row)), own, numbers[row]),
    );
  },
});

export const lossesJob = defineJob({
  name: "hedged-book.losses",
  input: input
    .safeExtend({ centres: typedArray<Float64Array>(Float64Array), sizes: z.array(z.number()).length(GROUPS) })
    .refine(({ setup, centres }) => centres.length === ledgerLayout(setup).positionsAt),
  run({ setup, scenarios, numbers, members, draws, method, centres, sizes }) {
    const nested = new NestedSimulation(setup, members, method);
    const outcomes = emptyOutcomes(setup, scenarios.count);
    const examples = new Float32Array(method.keepsExamples ? scenarios.count * EXAMPLES * EXAMPLE_WIDTH : 0);
    draws.forEach((own, row) => {
      const outer = new Outer(setup, nested.market, scenarioAt(scenarios, row));
      const found = nested.run(outer, own, numbers[row]);
      settleGroups(outer, found.ledgers, centres, sizes, outcomes, row, method.keepsExamples);
      examples.set(found.examples, row * found.examples.length);
    });
    return { ...outcomes, examples };
  },
});

export const jobs = [drawJob, ledgersJob, lossesJob];
