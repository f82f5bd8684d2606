import { z } from "zod";
import { bookSchema } from "../../contracts/book/schema.js";
import { contractSchema } from "../../contracts/kinds.js";
import { MAX_INNER_PATHS } from "../../hedging/plan.js";
import { hedgeSchema, reserveSchema } from "../../hedging/schema.js";
import { between, filePath, folderName, label, oneOf, section, whole, word } from "../../input/fields.js";
import { MAX_MONTHS } from "../../kernels/inner.js";
import { bookMarketSchema } from "../../markets/book-market.js";
import { readingKeys } from "../../markets/reading.js";
import { scenarioSetKeys } from "../../markets/scenario-set/schema.js";
import { proxySchema } from "../../proxies/kinds.js";
import { riskLevel, seed } from "../../spec/keys.js";
import { formatCount } from "../../text/format.js";

export const DEFAULT_LEVEL = 0.95;
export const MIN_SCENARIOS = 10;
const MAX_SCENARIOS = 10_000_000;

const innerPaths = whole(1, MAX_INNER_PATHS);
export const MOST_SAMPLED = 100_000;
const POLICIES = `must be a whole number from 1 to ${formatCount(MOST_SAMPLED)}, or all.`;
const policies = z
  .union(
    [z.literal("all"), z.int({ error: POLICIES }).min(1, { error: POLICIES }).max(MOST_SAMPLED, { error: POLICIES })],
    { error: POLICIES },
  )
  .optional();
const lossSheet = label().optional().describe("The sheet that holds them, where lossFile is a workbook.");
export const safetyMargin = between(0, 1, { openHigh: true });

function listOf<Item extends z.ZodType>(item: Item, example: string): z.ZodArray<Item> {
  const error = `must be a list of 1 to 100 items, such as ${example}.`;
  return z.array(item, { error }).min(1, { error }).max(100, { error });
}

export const pipelineSchema = section({
  name: folderName().describe("Names the run's folders. By default, the file's own name."),
  seed: seed.default(1).describe("Starts every random stream."),
  contract: contractSchema.optional().describe("The guarantee."),
  book: bookSchema.optional().describe("Real policies, in place of a contract."),
  market: bookMarketSchema.optional().describe("The model of the index, or of a book's indices and rates."),
  hedge: hedgeSchema.optional().describe("What is traded, how often, and at what cost."),
  horizonMonths: whole(1, MAX_MONTHS)
    .optional()
    .describe("Where a book's projection ends. By default, with its last policy."),
  reserve: reserveSchema
    .nullable()
    .optional()
    .describe("For a book: scenario reserves in place of losses. null leaves it out."),
  scenarios: section({
    count: whole(MIN_SCENARIOS, MAX_SCENARIOS).optional().describe("How many to draw. By default, 10,000."),
    file: filePath().optional().describe("A file of scenarios, in place of drawing them."),
    ...scenarioSetKeys,
    ...readingKeys,
    seed: seed.optional().describe("A seed for the outer scenarios alone. By default, the pipeline's."),
  }).prefault({}),
  risk: section({
    level: z
      .union([riskLevel, listOf(riskLevel, "[0.8, 0.95]")], {
        error: "must be a number such as 0.95, or a list of them.",
      })
      .default(DEFAULT_LEVEL)
      .describe("The level α of VaR and CVaR, or a list of levels."),
    varMethod: word(["order-statistic", "hyndman-fan"]).default("order-statistic").describe("How VaR is read off."),
    biasCorrection: word(["none", "jackknife"])
      .default("none")
      .describe("Whether CVaR has its inner-noise bias taken off."),
  }).prefault({}),
  sampling: word(["shared", "independent"]).default("shared").describe("Whether a scenario's dates share their draws."),
  stageOne: section({
    policies: policies.describe("How many of a book's policies each scenario draws. By default, 8."),
    innerPaths: innerPaths
      .optional()
      .describe("For each scenario and date. By default, 100, or 8 for each of a book's policies."),
    lossFile: filePath().optional().describe("Noisy losses from your own model, by scenario id."),
    sheet: lossSheet,
  }).prefault({}),
  proxies: listOf(proxySchema, "[qpr, lstm]").optional().describe("Each is a type, or its keys. By default, [delta]."),
  stageTwo: section({
    policies: policies.describe("How many of a book's policies each chosen scenario draws. By default, 256."),
    innerPaths: innerPaths
      .optional()
      .describe("For each chosen scenario and date. By default, 1,000, or 8 for each of a book's policies."),
    budget: whole(1, 1e12)
      .optional()
      .describe("Scenarios × policies × inner paths, to spread over the chosen scenarios."),
    lossFile: filePath().optional().describe("Accurate losses from your own model, for the ids in rerun.csv."),
    sheet: lossSheet,
    margins: z
      .union([z.literal("auto"), listOf(safetyMargin, "[0, 0.05]")], {
        error: "must be a list such as [0, 0.05], or auto.",
      })
      .default([0.05])
      .describe("The safety margins ε, or auto to let the run choose one."),
    estimator: word(["nested", "cross-fit", "mixture-lr"])
      .default("nested")
      .describe("cross-fit removes the bias of inner noise, and mixture-lr pools the paths of the chosen scenarios."),
    audit: whole(0, MAX_SCENARIOS).optional().describe("How many left-out scenarios to check. 0 turns the audit off."),
    auto: section({
      bound: word(["normal", "cantelli"])
        .default("normal")
        .describe("The form of the bound on the concomitant's rank."),
      initialMargin: safetyMargin.default(0.03).describe("Where the search starts."),
      maxMargin: safetyMargin.default(0.15).describe("Where it gives up, and calls the proxy inadequate."),
    }).prefault({}),
  }).prefault({}),
  standard: section({
    policies: policies.describe("For a book. By default, all."),
    innerPaths: innerPaths.default(1000).describe("For each scenario and date."),
  })
    .nullable()
    .default(null)
    .describe("Standard nested simulation, to compare with. null leaves it out."),
  truth: oneOf(
    "method",
    [
      section({ method: z.literal("grid") }),
      section({
        method: z.literal("simulation"),
        innerPaths: innerPaths.optional().describe("By default, 10,000, or 256 for each of a book's policies."),
      }),
      section({ method: z.literal("none") }),
    ],
    "grid",
  )
    .optional()
    .describe("Where true losses come from. By default, the grid if it can value the model."),
  compare: section({
    vary: z
      .union([z.string(), z.array(z.string()).min(1)], {
        error: "must be text such as stageOne.innerPaths=1,10,100, or a list of them.",
      })
      .describe("The default of --vary."),
  }).optional(),
});

export type PipelineFile = z.output<typeof pipelineSchema>;
