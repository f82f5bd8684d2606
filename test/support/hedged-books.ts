// Hedged books for tests, as models and as whole runs.
import { OWN_PRODUCTS } from "../../src/contracts/policy-file/own-layout.js";
import { RandomStream } from "../../src/math/random.js";
import { Run } from "../../src/pipeline/run.js";
import { completePipeline, pipelineKind } from "../../src/pipeline/spec/load.js";
import { loadModel } from "../../src/pipeline/spec/pipeline.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { checkSpec } from "../../src/spec/load.js";
import { DATES, LAPSES, THREE_FUNDS, THREE_INDICES } from "./books.js";
import { workers } from "./resources.js";
import { resourcesIn } from "./runs.js";

const dateIn = (months) => new Date(Date.UTC(2025, months, 1)).toISOString().slice(0, 10);

/** Every product, with short terms and old holders, so that its inner paths are short. */
export function shortBook(count, seed = 1) {
  const stream = new RandomStream([seed]);
  const between = (low, high) => low + Math.floor((high - low) * stream.uniform());
  const policies = Array.from({ length: count }, (_, row) => {
    const product = OWN_PRODUCTS[row % OWN_PRODUCTS.length];
    const [size, isLifetime] = [between(50, 200), product.endsWith("GLWB")];
    const base = () => size * between(250, 350);
    return {
      ...{
        product,
        sex: "F",
        valuationDate: dateIn(0),
        issueDate: dateIn(-between(0, 24)),
        fee: 0.02,
        riderFee: 0.008,
      },
      birthDate: dateIn(-12 * (isLifetime ? 115 : 90)),
      ...{ equity: size * between(50, 150), balanced: size * between(50, 150), growth: size * between(50, 150) },
      ...(product.startsWith("GMDB") && { deathBase: base(), deathRule: "ratchet" }),
      ...(product !== "GMDB" && { livingBase: base(), livingRule: "roll-up", livingRollUp: 0.03 }),
      ...(isLifetime ? { withdrawalRate: 0.3 } : { maturityDate: dateIn(between(12, 40)) }),
      ...(product.endsWith("GMWB") && { withdrawalRate: 0.2, withdrawalBalance: base() }),
    };
  });
  return { policies, funds: THREE_FUNDS, lapse: LAPSES };
}

export const SMALL_BOOK = {
  name: "book",
  book: shortBook(40),
  market: THREE_INDICES,
  hedge: { everyMonths: 3, cost: 0.0005 },
  horizonMonths: 24,
  scenarios: { count: 200 },
  stageOne: { policies: 4, innerPaths: 8 },
  proxies: [{ type: "delta", units: [16], steps: 200, modelPoints: 8 }],
  stageTwo: { policies: 16, innerPaths: 8, margins: [0.1], audit: 10 },
};

const FEE_RICH = Array.from({ length: 40 }, (_, row) => ({
  ...{ ...DATES, product: "GMMB", maturityDate: "2026-01-01", fee: 0.07, riderFee: 0 },
  ...{ accountValue: 100, livingBase: 60 + row },
}));

/** A hedged reserve that is above its floor in only a few scenarios. */
export const RARELY_ABOVE = {
  ...{ book: { policies: FEE_RICH }, market: "gbm", hedge: { everyMonths: 3, cost: 0.002 }, reserve: {} },
  ...{ scenarios: { count: 400 }, proxies: ["labels"], stageTwo: { policies: 8, margins: [0.3], audit: 20 } },
  truth: { method: "simulation", innerPaths: 16 },
};

export async function pipelineOf(keys) {
  const document = JSON.parse(JSON.stringify({ name: "book", ...keys }));
  return completePipeline(await checkSpec(pipelineKind, document, "book.yaml", []), "book.yaml");
}

export async function modelOf(keys) {
  return loadModel(await pipelineOf(keys));
}

export async function runBook(root, keys, stage = "run", resources = {}) {
  return runStage(await Run.open(await pipelineOf(keys), resourcesIn(root, resources)), stage);
}

/** Every scenario's simulated loss, with the standard error that its groups show. */
export async function simulated(model, scenarios, { seed = 1, ...effort }) {
  const plan = { policies: "all", innerPaths: 8, sampling: "shared", stream: [seed, "test"], ...effort };
  const rows = Int32Array.from({ length: scenarios.count }, (_, row) => row);
  const found = await model.simulate(workers, { scenarios, rows, plan });
  const errors = found.losses.map((_, row) => {
    const others = found.leftOutLosses.subarray(4 * row, 4 * row + 4);
    const centre = others.reduce((sum, loss) => sum + loss) / 4;
    return Math.sqrt(0.75 * others.reduce((sum, loss) => sum + (loss - centre) ** 2, 0));
  });
  return { ...found, errors };
}
