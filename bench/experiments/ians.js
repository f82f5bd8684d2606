// Tables 3.4 and 3.9 of Dang (2021): how much of the tail Black-Scholes finds at a 5% margin, and the true CTEs.
import { tailnest } from "../command.js";
import { show } from "../measure.js";

export default async function () {
  for (const market of ["rsln", "garch"]) {
    for (const [lapse, conventions] of [["none"], ["dynamic"], ["dynamic", "dang"]]) {
      for (const type of ["gmmb", "gmab"]) {
        // GARCH has no grid, so its truth is a simulation, on fewer scenarios.
        const size =
          market === "rsln"
            ? { "scenarios.count": 10_000 }
            : { "scenarios.count": 2000, truth: { method: "simulation", innerPaths: 1000 } };
        const stageTwo = { innerPaths: 1, margins: [0.05], audit: 0 };
        const { levels } = await tailnest(["run", `${type}-ians`], {
          market,
          "contract.lapse": lapse,
          ...(conventions && { "contract.conventions": conventions }),
          stageTwo,
          ...size,
        });
        const hardest = type === "gmab" && market === "garch" ? 93 : 95;
        for (const { level, truth, proxies } of levels) {
          const label = `${type}, ${market}, lapse ${conventions ?? lapse}, ${level}: CTE ${truth.cvar.toFixed(1)} ± ${truth.cvarStandardError.toFixed(1)}, found`;
          const isAsThesis = level === 0.95 && (lapse === "none" || conventions);
          const target = isAsThesis ? { atLeast: lapse === "none" || type === "gmmb" ? 99 : hardest } : undefined;
          show(label, 100 * proxies[0].margins[0].tailMatch, "%", target);
        }
      }
    }
  }
}
