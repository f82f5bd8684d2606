// gmwb-lean against the grid's truth, on seeds that played no part in choosing its settings.
import { tailnest } from "../command.js";
import { show } from "../measure.js";

const SEEDS = Array.from({ length: 10 }, (_, at) => 4001 + at);

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

export default async function () {
  const runs = [];
  for (const seed of SEEDS) runs.push(await tailnest(["run", "gmwb-lean"], { seed }));
  const errorIn = (measure) => rms(runs.map(({ answer, truth }) => answer[measure] - truth[measure]));
  show("most inner paths", Math.max(...runs.map(({ answer }) => answer.innerPathsSpent)), "", { atMost: 1e6 });
  show(`reliable answers, of ${SEEDS.length}`, runs.filter(({ answer }) => answer.reliable).length, "", {
    atLeast: SEEDS.length,
  });
  show("rms error of CVaR", errorIn("cvar"), "", { atMost: 0.25 });
  show("rms error of VaR", errorIn("var"), "", { atMost: 0.4 });
  show(
    "rms error of the plain CVaR",
    rms(runs.map(({ proxies, truth }) => proxies[0].margins[0].plain.cvar - truth.cvar)),
  );
}
