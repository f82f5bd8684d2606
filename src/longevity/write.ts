import type { CsvColumn } from "../io/csv-writer.js";
import { writeResults } from "../report/ending.js";
import type { LongevityTask } from "./load.js";
import type { LongevityResults, ScenarioValues } from "./report/results.js";

function valueColumns(scenarios: ScenarioValues): CsvColumn[] {
  const {
    kappas: kappa,
    values: value,
    standardErrors: standardError,
    effectiveSampleSizes: effectiveSampleSize,
    exact,
    unhedged,
  } = scenarios;
  const columns = Object.entries({ kappa, value, standardError, effectiveSampleSize, exact, unhedged });
  return [
    { name: "scenario", cell: (row) => row },
    ...columns.flatMap(([name, cells]) => (cells ? [{ name, cell: (row: number) => cells[row] }] : [])),
  ];
}

export async function writeLongevityFiles(
  { spec, problem }: LongevityTask,
  results: LongevityResults,
  scenarios: ScenarioValues,
): Promise<void> {
  const { files } = results;
  // The parameters stand in for the model's file, so that the settings alone reproduce the run.
  const settings = { ...spec, model: problem.model };
  await writeResults({
    kind: "longevity",
    settings,
    results,
    inputs: [spec.model.file],
    tables: [{ path: files.values, columns: valueColumns(scenarios), rows: results.scenarios }],
    page: async (provenance) =>
      (await import("./report/page.js")).renderLongevityPage(results, scenarios, spec.interestRate, provenance),
  });
}
