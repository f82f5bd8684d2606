// Runs a pipeline with progress and a time limit. It writes to the current folder.
import { run } from "tailnest";

const results = await run("gmwb-fast", {
  set: { "scenarios.count": 2000, "stageTwo.innerPaths": 200, "stageTwo.margins": [0.05] },
  signal: AbortSignal.timeout(100_000),
  onProgress: ({ step, share }) => share === 0 && console.error(step),
});

const { cvar, cvarInterval, reliable } = results.answer;
console.log(`CVaR ${cvar.toFixed(1)}, between ${cvarInterval.map((end) => end.toFixed(1)).join(" and ")}`);
console.log(`reliable: ${reliable}`);
console.log(`The report is ${results.files.report}`);
