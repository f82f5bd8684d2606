import { Document, isScalar, visit } from "yaml";
import { writeJsonFile, writeWholeFile } from "../io/atomic.js";
import { type CsvColumn, writeCsv } from "../io/csv-writer.js";
import { makeStamp } from "../io/stamp.js";
import { VERSION } from "../io/version.js";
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

/** YAML with lists of numbers run on, where a line for each would fill pages. */
function compactYaml(settings: unknown): string {
  const document = new Document(settings, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 0 });
}

export async function writeLongevityFiles(
  { spec, problem }: LongevityTask,
  results: LongevityResults,
  scenarios: ScenarioValues,
): Promise<void> {
  const { files } = results;
  // The parameters stand in for the model's file, so that the settings alone reproduce the run.
  const settings = { ...spec, model: problem.model };
  const provenance = { settings: compactYaml(settings), seed: spec.seed, version: VERSION };
  const report = (await import("./report/page.js")).renderLongevityPage(results, scenarios, provenance);
  await writeCsv(files.values, valueColumns(scenarios), results.scenarios);
  await writeJsonFile(files.results, { ...results, ...makeStamp("longevity", settings) });
  await writeWholeFile(files.report, report);
}
