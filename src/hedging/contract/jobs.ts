import { z } from "zod";
import { defineJob, streamKeySchema, typedArray } from "../../compute/job.js";
import { drawScenarios } from "../../markets/draw.js";
import { scenariosSchema } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import { MAX_INNER_PATHS } from "../plan.js";
import { type Grid, gridLosses, solveGrid } from "./grid.js";
import { sampleInnerPaths } from "./inner-samples.js";
import { type Model, makeModel, modelSchema } from "./model.js";
import { simulateLosses } from "./nested.js";
import { mapPaths } from "./path.js";

export const BATCH_ROWS = 1024;

const batchSchema = scenariosSchema(BATCH_ROWS).refine(({ indices }) => (indices?.length ?? 1) === 1);

const planSchema = z.object({
  innerPaths: z.int().min(1).max(MAX_INNER_PATHS),
  sampling: z.enum(["shared", "independent"]),
  stream: streamKeySchema,
});

const pathInput = z
  .object({ model: modelSchema, scenarios: batchSchema })
  .refine(({ model, scenarios }) => model.contract.months === scenarios.months);

const innerInput = pathInput
  .safeExtend({ numbers: typedArray<Int32Array>(Int32Array), plan: planSchema })
  .refine(({ numbers, scenarios }) => numbers.length === scenarios.count);

/** A batch of the dataset. It draws its own scenarios unless it is given them, and runs stage one if it has a plan. */
export const generateJob = defineJob({
  name: "hedging.generate",
  input: z
    .object({
      model: modelSchema,
      first: z.int().min(0),
      source: z.union([batchSchema, z.object({ seed: z.int(), count: z.int().min(1).max(BATCH_ROWS) })]),
      plan: planSchema.nullable(),
    })
    .refine(({ model, source }) => "seed" in source || source.months === model.contract.months),
  run({ model: settings, first, source, plan }) {
    const model = makeModel(settings);
    const scenarios =
      "seed" in source ? drawScenarios(model.market, model.contract.months, source.seed, first, source.count) : source;
    const drawn = "seed" in source ? scenarios : null;
    if (!plan)
      return {
        drawn,
        unhedgedLosses: mapPaths(model, scenarios, (path) => path.unhedgedLoss),
        losses: null,
        deltas: null,
      };
    const { unhedgedLosses, losses, deltas } = simulateLosses(
      model,
      scenarios,
      range(first, first + source.count),
      plan,
      "deltas",
    );
    return { drawn, unhedgedLosses, losses, deltas };
  },
});

/** With no stage one, saving a batch would cost more than drawing it again. */
export const projectJob = defineJob({ ...generateJob, name: "hedging.project", isBulky: true });

export const simulateJob = defineJob({
  name: "hedging.simulate",
  input: innerInput,
  run({ model, scenarios, numbers, plan }) {
    const { losses, leftOutLosses, parts } = simulateLosses(
      makeModel(model),
      scenarios,
      numbers,
      plan,
      "leftOutLosses",
    );
    return { losses, leftOutLosses, parts };
  },
});

export const sampleJob = defineJob({
  name: "hedging.sample",
  input: innerInput.refine(({ scenarios, plan }) => scenarios.returns.length * plan.innerPaths <= 2 ** 25),
  run: ({ model, scenarios, numbers, plan }) => sampleInnerPaths(makeModel(model), scenarios, numbers, plan),
  isBulky: true,
});

/** A thread solves a model's grid once, however many batches it gets. */
let solved: { model: Model; grid: Grid } | undefined;

export const exactJob = defineJob({
  name: "hedging.exact",
  input: pathInput,
  run({ model: settings, scenarios }) {
    const model = makeModel(settings);
    if (solved?.model !== model) solved = { model, grid: solveGrid(model) };
    return gridLosses(model, scenarios, solved.grid);
  },
});

export const jobs = [generateJob, projectJob, simulateJob, sampleJob, exactJob];
