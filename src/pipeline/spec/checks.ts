import { GROUPS, MAX_INNER_PATHS } from "../../hedging/plan.js";
import { READING_KEYS } from "../../markets/reading.js";
import { rawSourcesOf, setFaults } from "../../markets/scenario-set/schema.js";
import { largestAutoCount } from "../../procedures/auto-margin.js";
import { mostRefined } from "../../procedures/cross-fit.js";
import { blendOf } from "../../proxies/blend.js";
import { proxyKind, usesStageOne } from "../../proxies/kinds.js";
import { mixtureObstacle } from "../../proxies/mixture-lr.js";
import { chosenCount, tailSize } from "../../risk/tail.js";
import { formatCount } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import { isDrawn, levelsOf, outlineOf, type Pipeline } from "./pipeline.js";
import { MIN_SCENARIOS } from "./schema.js";

/** One scenario's paths travel from a thread in one piece. */
const MAX_POOLED_PATHS = 20_000;

function* sourceFaults(pipeline: Pipeline): Generator<string> {
  const { scenarios, stageTwo, standard, truth } = pipeline;
  for (const key of READING_KEYS) {
    if (scenarios[key] !== undefined && isDrawn(pipeline))
      yield `scenarios.${key} describes a file, but there is no scenarios.file.`;
  }
  yield* setFaults(scenarios);
  const [raw] = rawSourcesOf(scenarios);
  if (raw && (pipeline.contract || "book" in pipeline))
    yield `${raw.key} is raw, which serves only with your own losses, and no contract or book.`;
  const indices = Object.keys(scenarios.files ?? {});
  if (pipeline.contract && indices.length > 1)
    yield `scenarios.files has the indices ${indices.join(", ")}, but a contract follows only one. Use a book, or your own losses.`;
  if (pipeline.contract && scenarios.yields)
    yield "scenarios.yields would go unused, as a contract is valued at its market's one rate. Use a book, or your own losses.";
  for (const stage of ["stageOne", "stageTwo"] as const) {
    if (pipeline[stage].sheet !== undefined && pipeline[stage].lossFile === undefined)
      yield `${stage}.sheet describes a file, but there is no ${stage}.lossFile.`;
  }
  const hasModel = outlineOf(pipeline) !== null;
  if (!hasModel && standard) yield "standard needs a contract to simulate. Add one, or set standard to null.";
  if (!hasModel && truth.method !== "none")
    yield `truth.method ${truth.method} needs a contract. Add one, or set it to none.`;
  if (hasModel && stageTwo.lossFile === undefined) return;
  if (stageTwo.margins === "auto")
    yield "stageTwo.margins cannot be auto where stage two is your own model, as the search runs it many times. List the margins.";
  if (stageTwo.estimator !== "nested")
    yield `stageTwo.estimator cannot be ${stageTwo.estimator} where stage two is your own model, whose inner paths are not known.`;
}

function* proxyFaults(pipeline: Pipeline): Generator<string> {
  const names = new Set<string>();
  for (const proxy of pipeline.proxies) {
    const { type, name, load, from } = proxy;
    // Some file systems do not tell letter case apart.
    if (names.has(name.toLowerCase()))
      yield `two proxies are named ${name}. Give one its own: { type: ${type}, name: … }.`;
    names.add(name.toLowerCase());
    if (load !== undefined && from !== undefined) yield `the proxy ${name} has both load and from. Keep one of them.`;
    const hasOwnLabels = usesStageOne(proxy) && pipeline.stageOne.lossFile !== undefined;
    const obstacle = load === undefined && proxyKind(type).obstacle?.(hasOwnLabels ? null : outlineOf(pipeline));
    if (obstacle) yield `the proxy ${type} cannot be used here: ${obstacle}.`;
    const blend = blendOf(proxy);
    if (blend?.labelNoise !== undefined && blend.lossFile !== undefined)
      yield `the blend ${name} has both labelNoise and lossFile. Keep one of them.`;
    if (blend && hasOwnLabels && (blend.labelNoise ?? blend.lossFile) === undefined)
      yield `the blend ${name} needs to know the noise in stageOne.lossFile. Give its standard deviation as blend: { labelNoise: … }, or some scenarios' accurate losses, such as stage two's, as blend: { lossFile: … }.`;
    if (type === "mixture-lr" && (pipeline.stageOne.innerPaths ?? 0) > MAX_POOLED_PATHS) {
      yield `stageOne.innerPaths must be at most ${formatCount(MAX_POOLED_PATHS)} for the proxy mixture-lr.`;
    }
  }
}

/** Faults that show without knowing how many scenarios there are. */
export function* settingFaults(pipeline: Pipeline): Generator<string> {
  yield* sourceFaults(pipeline);
  yield* proxyFaults(pipeline);
  const { stageTwo, truth } = pipeline;
  const model = outlineOf(pipeline);
  if (stageTwo.estimator === "mixture-lr") {
    const obstacle = mixtureObstacle(model);
    if (obstacle) yield `stageTwo.estimator cannot be mixture-lr: ${obstacle}. Use nested.`;
    if (stageTwo.margins === "auto") {
      yield "stageTwo.estimator mixture-lr pools a fixed set of scenarios, so stageTwo.margins cannot be auto. List the margins.";
    }
  }
  const { initialMargin, maxMargin } = stageTwo.auto;
  if (initialMargin > maxMargin)
    yield `stageTwo.auto.initialMargin is ${initialMargin}, but must not exceed maxMargin, ${maxMargin}.`;
  const obstacle = truth.method === "grid" && model?.exact.obstacle;
  if (obstacle) {
    yield `truth.method cannot be grid ${pipeline.book ? "for a book" : `under this ${pipeline.market?.type} market`}: ${obstacle}. Set truth.method to simulation, or none.`;
  }
}

function* budgetFaults(
  { stageTwo }: Pipeline,
  fewest: number,
  most: number,
  refined: number,
  rows?: number,
): Generator<string> {
  const { budget, estimator, innerPaths = 0, policies: wanted = 1 } = stageTwo;
  const policies = wanted === "all" ? rows : wanted;
  if (policies === undefined) return;
  if (budget !== undefined && budget < most * policies) {
    const each = policies > 1 ? `${formatCount(policies)} policies in each of ` : "";
    yield `stageTwo.budget is ${budget}, which is not even one inner path for each of ${each}${formatCount(most)} chosen scenarios.`;
  }
  const key = budget === undefined ? "innerPaths" : "budget";
  const leastPaths = budget === undefined ? innerPaths : Math.floor(budget / (most + refined) / policies);
  if (estimator === "cross-fit" && leastPaths < GROUPS && (wanted === "all" || policies < GROUPS)) {
    yield `stageTwo.${key} gives a scenario ${counted(leastPaths, "inner path")}, but cross-fit splits them into groups, and needs at least ${GROUPS}.`;
  }
  const paths = budget === undefined ? innerPaths : Math.floor(budget / fewest / policies);
  const limit = estimator === "mixture-lr" ? MAX_POOLED_PATHS : MAX_INNER_PATHS;
  if (paths > limit) {
    yield `stageTwo.${key} gives a scenario ${formatCount(paths)} inner paths, but the ${estimator} estimator takes at most ${formatCount(limit)}.`;
  }
}

/** Faults for this many scenarios. `subject` says where the count comes from, and `rows` are a book's, once it is read. */
export function* sizeFaults(pipeline: Pipeline, count: number, subject: string, rows?: number): Generator<string> {
  const { margins, auto } = pipeline.stageTwo;
  for (const level of levelsOf(pipeline)) {
    if (count < MIN_SCENARIOS || tailSize(level, count) < 1) {
      const least = Math.max(MIN_SCENARIOS, Math.ceil(1 / (1 - level) - 1e-6));
      yield `${subject} is ${count}, which is too few scenarios to have a tail at risk.level ${level}. It takes at least ${formatCount(least)}.`;
    }
    for (const margin of margins === "auto" ? [] : margins) {
      const chosen = chosenCount(level, margin, count);
      if (chosen > count) {
        yield `stageTwo.margins has ${margin}, which needs ${formatCount(chosen)} of the ${formatCount(count)} scenarios. At risk.level ${level}, a margin is at most ${level}.`;
      }
      yield* budgetFaults(pipeline, chosen, chosen, mostRefined(level, count), rows);
    }
    if (margins === "auto")
      yield* budgetFaults(
        pipeline,
        chosenCount(level, 0, count),
        largestAutoCount(level, auto, count),
        mostRefined(level, count),
        rows,
      );
  }
}
