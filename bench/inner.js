// The inner simulation, beside Numba, C and its own plain twin. Speeds count only the dates that have a fund to
// hedge, and count every path-step that stepping would take, whether or not the kernel takes it.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { JOB_SCRIPT, threadExecutor } from "../dist/compute/job.js";
import { ThreadPool } from "../dist/compute/thread-pool.js";
import { makeModel, modelSchema } from "../dist/hedging/contract/model.js";
import { simulateLosses } from "../dist/hedging/contract/nested.js";
import { ScenarioPath } from "../dist/hedging/contract/path.js";
import { plainInnerPath } from "../dist/hedging/contract/plain-inner.js";
import { simulateRows } from "../dist/hedging/contract/simulation.js";
import { drawScenarios } from "../dist/markets/draw.js";
import { scenarioAt } from "../dist/markets/scenarios.js";
import { range } from "../dist/math/moments.js";
import { RandomStream } from "../dist/math/random.js";
import { inTempFolder } from "./command.js";
import { bestSeconds, peerPath, runPeer, runPythonPeer, show } from "./measure.js";

const UNIT = "million path-steps/s";
const planOf = (sampling) => ({ innerPaths: 1000, sampling, stream: [1, "bench"] });

function problem(contract, market, count) {
  const settings = modelSchema.parse({ contract, market });
  const model = makeModel(settings);
  const scenarios = drawScenarios(model.market, 240, 1, 0, count);
  const paths = Array.from({ length: count }, (_, row) => new ScenarioPath(model).project(scenarioAt(scenarios, row)));
  const steps = paths.reduce(
    (sum, path) => path.moneyness.reduce((own, x, date) => own + (x > 0 ? 240 - date : 0), sum),
    0,
  );
  return { settings, model, scenarios, paths, steps };
}

async function kernelSpeed(contract, market, count, sampling = "shared") {
  const { model, scenarios, steps } = problem(contract, market, count);
  const work = () => simulateLosses(model, scenarios, range(0, count), planOf(sampling), "leftOutLosses");
  return (1000 * steps) / (await bestSeconds(work, 4)) / 1e6;
}

async function twinSpeed(contract, market) {
  const { model, paths, steps } = problem(contract, market, 1);
  const stream = new RandomStream([1]);
  const work = () => {
    paths[0].moneyness.forEach((x, date) => {
      for (let path = 0; x > 0 && path < 20; path++)
        plainInnerPath(model, date, x, paths[0].marketStates[date], stream);
    });
  };
  return (20 * steps) / (await bestSeconds(work)) / 1e6;
}

async function threadRatio() {
  const { settings, scenarios } = problem({}, {}, 1280);
  const request = { model: settings, scenarios, rows: range(0, 1280), plan: planOf("shared") };
  const seconds = [];
  for (const pool of [new ThreadPool(1), new ThreadPool(2)]) {
    seconds.push(
      await bestSeconds(() => simulateRows({ executor: threadExecutor(pool, JOB_SCRIPT), onProgress() {} }, request)),
    );
    await pool.close();
  }
  return seconds[0] / seconds[1];
}

function peerSpeeds(folder) {
  const states = problem({}, {}, 10).paths.map((path) => ({
    moneyness: [...path.moneyness],
    regimes: [...path.marketStates],
  }));
  writeFileSync(join(folder, "states.json"), JSON.stringify(states));
  const numba = runPythonPeer("Numba", "numba_inner.py", [join(folder, "states.json")]);
  spawnSync("cc", ["-O3", "-mavx2", "-mfma", peerPath("avx2_steps.c"), "-o", join(folder, "avx2"), "-lm"]);
  const c = runPeer("C with AVX2 (it needs cc and an x86 processor)", join(folder, "avx2"), []);
  return [numba?.fresh, numba?.shared, c].map((peer) => peer?.speed / 1e6);
}

export default async function () {
  const [fresh, banked, avx2] = await inTempFolder(peerSpeeds);
  const shared = await kernelSpeed({}, {}, 100);
  const independent = await kernelSpeed({}, {}, 3, "independent");
  show("GMWB, shared sampling, one core", shared, UNIT, { atLeast: 900 });
  show("GMWB, independent sampling, one core", independent, UNIT);
  show("Numba, fresh draws", fresh, UNIT);
  show("Numba, stepping through a shared bank", banked, UNIT);
  show("C with AVX2, only stepping through a bank", avx2, UNIT);
  show("shared / Numba with fresh draws", shared / fresh, "×", { atLeast: 40 });
  show("shared / Numba with a shared bank", shared / banked, "×");
  show("shared / C", shared / avx2, "×", { atLeast: 0.3 });
  show("independent / Numba with fresh draws", independent / fresh, "×", { atLeast: 5 });
  show("two threads / one", await threadRatio(), "×", { atLeast: 1.8 });
  for (const type of ["gmwb", "gmmb", "gmab"]) {
    for (const market of ["rsln", "gbm", "garch"]) {
      for (const lapse of market === "rsln" ? ["none", "static", "dynamic"] : ["none", "dynamic"]) {
        const speed = await kernelSpeed({ type, lapse }, market, 2);
        const label = `${type}, ${market}, lapse ${lapse}: ${speed.toFixed(0)} million/s, over its twin`;
        show(label, speed / (await twinSpeed({ type, lapse }, market)), "×", { atLeast: 20 });
      }
    }
  }
}
