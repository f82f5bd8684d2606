// gmwb-lean beside gmwb-fast at few paths, each at its best of three.
import { tailnest } from "./command.js";
import { show } from "./measure.js";

/** TAILNEST_BASELINE may name the dist/cli/main.js of another build, to run gmwb-fast with. */
export default async function () {
  const noTruth = { "truth.method": "none" };
  const fewPaths = { ...noTruth, "stageTwo.innerPaths": 160 };
  const [leans, fasts] = [[], []];
  for (let repeat = 0; repeat < 3; repeat++) {
    leans.push(await tailnest(["run", "gmwb-lean"], noTruth));
    fasts.push(await tailnest(["run", "gmwb-fast"], fewPaths, process.env.TAILNEST_BASELINE));
  }
  // On a busy machine, only the time on processors is steady.
  for (const [key, where, target] of [
    ["wallSeconds", "by the clock", { atMost: 0.5 }],
    ["processorSeconds", "on processors"],
  ]) {
    const [lean, fast] = [leans, fasts].map((runs) => Math.min(...runs.map((run) => run[key])));
    show(`gmwb-lean with no truth, ${where}`, lean, "s");
    show(`gmwb-fast with 160 paths and no truth, ${where}`, fast, "s");
    show("gmwb-lean / that", lean / fast, "×", target);
  }
}
