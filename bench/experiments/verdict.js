// Whether "reliable" can be believed: many small runs, each beside the grid's truth on the same scenarios.
// Each estimate is judged alone, without the help that a run's other proxies and margins would give it.
import { withResources } from "../../dist/compute/resources.js";
import { SILENT } from "../../dist/compute/work.js";
import { gridLosses } from "../../dist/hedging/contract/grid.js";
import { makeModel, modelSchema } from "../../dist/hedging/contract/model.js";
import { drawScenarios } from "../../dist/markets/draw.js";
import { range } from "../../dist/math/moments.js";
import { Run } from "../../dist/pipeline/run.js";
import { completePipeline } from "../../dist/pipeline/spec/load.js";
import { pipelineSchema } from "../../dist/pipeline/spec/schema.js";
import { planTasks } from "../../dist/pipeline/stages/estimate.js";
import { generate } from "../../dist/pipeline/stages/generate.js";
import { train } from "../../dist/pipeline/stages/train.js";
import { trueLosses } from "../../dist/pipeline/stages/truth.js";
import { StageTwoStore } from "../../dist/pipeline/store/stage-two.js";
import { FEWEST_IN_TAIL, leastShortfall } from "../../dist/procedures/conclusion.js";
import { runStageTwo } from "../../dist/procedures/stage-two.js";
import { rankDescending, tailMatch, tailMeasures, tailSize } from "../../dist/risk/tail.js";
import { inTempFolder } from "../command.js";
import { show } from "../measure.js";

const MODELS = [
  { contract: { months: 24, withdrawalRate: 0.038 }, market: "rsln" },
  { contract: { months: 48, withdrawalRate: 0.019 }, market: "rsln" },
  { contract: { type: "gmab", months: 36 }, market: "rsln" },
  { contract: { type: "gmmb", months: 24, lapse: "static" }, market: "gbm" },
];
/** How many sets of scenarios of each size, for each model. */
const SETS = { 200: 16, 1000: 5, 3000: 1, 10000: 1 };
const PROXIES = ["labels", "mlr", "qpr", "delta"];
/** For 1,000 scenarios and more. */
const NETWORKS = [
  { type: "fnn", units: [32, 8], epochs: 8, batchSize: 64 },
  { type: "lstm", units: [8, 2], epochs: 5, batchSize: 32, learningRate: 0.005 },
];
const LEVELS = [0.7, 0.9, 0.95, 0.99, 0.995];
const MARGINS = [0, 0.01, 0.05, 0.15];
const ENOUGH_PATHS = 1000;
const STAGE_TWOS = [{ innerPaths: ENOUGH_PATHS }, { innerPaths: 32 }, { estimator: "cross-fit", innerPaths: 128 }];
const POPULATION = 400_000;

const holds = ([low, high], value) => low <= value && value <= high;

/** One set of scenarios, simulated once, and estimated from in every way. */
async function* trialsOf(run, population) {
  const dataset = await generate(run);
  const proxies = await train(run, dataset);
  const { losses: truth } = await trueLosses(run, dataset);
  const trueRanking = rankDescending(truth);
  const simulate = new StageTwoStore(run, dataset, "memory").simulator("nested", "stage two", {});
  for (const changes of STAGE_TWOS) {
    // One request for all is quicker than many small ones.
    for (const round of changes.estimator ? [undefined, "near-var"] : [undefined])
      await simulate(range(0, truth.length), changes.innerPaths, round);
    const pipeline = { ...run.pipeline, stageTwo: { ...run.pipeline.stageTwo, ...changes } };
    for (const task of planTasks({ pipeline, model: null }, proxies)) {
      const { level } = task.plan.risk;
      const { estimate } = await runStageTwo(task, task.margin, task.plan, simulate);
      const exact = tailMeasures(truth, level);
      const least = leastShortfall(estimate, "cvar");
      yield {
        ...estimate,
        proxy: task.proxy.settings.name,
        stageTwo: `${changes.estimator ?? "nested"}, ${changes.innerPaths} paths`,
        tail: tailSize(level, truth.length),
        found: tailMatch(trueRanking, level, task.ranking.subarray(0, estimate.scenarios)),
        isRight:
          Math.abs(estimate.cvar - exact.cvar) <= 1.5 * exact.cvarStandardError &&
          holds(estimate.varInterval, exact.var),
        coversCvar: holds(estimate.cvarInterval, population[level].cvar),
        coversVar: holds(estimate.varInterval, population[level].var),
        saysAtLeast: estimate.doubts.includes("missed") && !estimate.doubts.includes("noise") && least > 0,
        isLowByThat: exact.cvar - estimate.cvar >= least,
      };
    }
  }
}

async function allTrials(resources) {
  const trials = [];
  // The verdict's limits were chosen on seeds below these.
  let seed = 2000;
  for (const settings of MODELS) {
    const model = makeModel(modelSchema.parse(settings));
    const losses = gridLosses(model, drawScenarios(model.market, model.contract.months, 0, 0, POPULATION));
    const population = Object.fromEntries(LEVELS.map((level) => [level, tailMeasures(losses, level)]));
    for (const [size, sets] of Object.entries(SETS)) {
      const count = Number(size);
      for (let set = 0; set < sets; set++) {
        const file = pipelineSchema.parse({
          ...{ name: "verdict", seed: ++seed, ...settings, scenarios: { count }, risk: { level: LEVELS } },
          ...{ stageOne: { innerPaths: 16 }, stageTwo: { margins: MARGINS } },
          proxies: count < 1000 ? PROXIES : [...PROXIES, ...NETWORKS],
        });
        const run = await Run.open(completePipeline(file, "verdict"), resources);
        await run.exclusively(async () => {
          for await (const trial of trialsOf(run, population)) trials.push(trial);
        });
      }
    }
  }
  return trials;
}

const isTiny = ({ tail }) => tail < FEWEST_IN_TAIL;

function showShare(label, trials, test, target) {
  show(`${label}, of ${trials.length}`, (100 * trials.filter(test).length) / trials.length, "%", target);
}

export default async function () {
  const trials = await inTempFolder((out) => withResources({ out, threads: 1 }, SILENT, allTrials));
  const reliable = trials.filter((trial) => trial.reliable);
  const [isRight, isDoubted] = [(trial) => trial.isRight, (trial) => !trial.reliable];
  const COVERAGE = { atLeast: 90, atMost: 99 };
  showShare("estimates called reliable", trials, (trial) => trial.reliable);
  showShare("reliable ones that are right", reliable, isRight, { atLeast: 99 });
  showShare("cvarInterval covers the population's", reliable, (trial) => trial.coversCvar, COVERAGE);
  showShare("varInterval covers the population's", reliable, (trial) => trial.coversVar, COVERAGE);

  const sound = trials.filter(({ found, innerPaths }) => found >= 0.99 && innerPaths === ENOUGH_PATHS);
  showShare(
    `sound ones called unreliable, tail of ${FEWEST_IN_TAIL} or more`,
    sound.filter((trial) => !isTiny(trial)),
    isDoubted,
    { atMost: 5 },
  );
  showShare("the same with the tails of 1 and 2, which never pass", sound, isDoubted);
  // Why they never pass: what the other checks alone would make of them.
  const passesOthers = ({ doubts }) => doubts.every((doubt) => doubt === "few-scenarios");
  const passing = trials.filter(passesOthers);
  showShare("tails of 1 and 2: sound ones that are right", sound.filter(isTiny), isRight);
  showShare("  ones that pass the other checks and are right", passing.filter(isTiny), isRight);
  showShare("if those passed: reliable ones that are right", passing, isRight);
  showShare("  sound ones called unreliable", sound, (trial) => !passesOthers(trial));
  showShare(
    '"low by at least" that is true',
    trials.filter((trial) => trial.saysAtLeast),
    (trial) => trial.isLowByThat,
  );

  const groupings = [
    (trial) => trial.proxy,
    (trial) => trial.stageTwo,
    ({ tail }) => `tail ${tail < 30 ? "under" : "from"} 30`,
  ];
  for (const groupOf of groupings) {
    for (const group of new Set(reliable.map(groupOf)))
      showShare(
        `${group}: reliable ones that are right`,
        reliable.filter((trial) => groupOf(trial) === group),
        isRight,
      );
  }
}
