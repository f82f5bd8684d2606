import { join } from "node:path";
import { type Resources, Work } from "../compute/work.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import type { Mortality } from "../mortality/life-table.js";
import { loadMortality } from "../mortality/schema.js";
import { writeResults } from "../report/ending.js";
import { inForceProbabilities } from "./annual-gmwb.js";
import { estimateGreeks, type GreekEstimate } from "./estimate.js";
import { greeksAssumptions } from "./report/basis.js";
import { renderGreeksPage } from "./report/page.js";
import type { GreeksResults } from "./report/results.js";
import { greeksWarnings } from "./report/warnings.js";
import type { GreeksSpec } from "./schema.js";
import type { Problem } from "./simulate.js";

export function problemOf({ seed, contract, market, paths, methods, bump }: GreeksSpec, mortality: Mortality): Problem {
  return { seed, contract, inForce: inForceProbabilities(contract, mortality), market, paths, methods, bump };
}

async function writeReports(spec: GreeksSpec, results: GreeksResults): Promise<void> {
  const { files, estimates } = results;
  const names: readonly (keyof GreekEstimate)[] = ["quantity", "method", "value", "standardError"];
  const columns = names.map((name) => ({ name, cell: (row: number) => estimates[row][name] }));
  const tables = [{ path: files.estimates, columns, rows: estimates.length }];
  await writeResults({
    kind: "greeks",
    settings: spec,
    results,
    inputs: [spec.mortality.table],
    tables,
    page: (provenance) => renderGreeksPage(results, greeksAssumptions(spec, results.lifeTable), provenance),
  });
}

/** Values the spec's guarantee, estimates its Greeks, and writes the reports to the workspace. */
export async function runGreeks(spec: GreeksSpec, resources: Resources): Promise<GreeksResults> {
  const mortality = await loadMortality(spec.mortality);
  const problem = problemOf(spec, mortality);
  const work = new Work(spec.name, resources);
  const file = (extension: string): string => join(work.workspace.reports, `greeks.${extension}`);
  return work.exclusively(async () => {
    const estimates = await work.step("greeks", (workers) => estimateGreeks(problem, workers));
    const results: GreeksResults = {
      schemaVersion: SCHEMA_VERSION,
      name: spec.name,
      files: { report: file("html"), estimates: file("csv"), results: file("json") },
      scheme: spec.market.scheme,
      paths: spec.paths,
      lifeTable: mortality.table.name,
      estimates,
      warnings: greeksWarnings(problem, estimates),
    };
    await writeReports(spec, results);
    return results;
  });
}
