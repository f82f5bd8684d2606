import { join } from "node:path";
import { stringify } from "yaml";
import { type Resources, Work } from "../compute/work.js";
import { writeJsonFile, writeWholeFile } from "../io/atomic.js";
import { writeCsv } from "../io/csv-writer.js";
import { makeStamp, SCHEMA_VERSION } from "../io/stamp.js";
import { VERSION } from "../io/version.js";
import type { Mortality } from "../mortality/life-table.js";
import { loadMortality } from "../mortality/schema.js";
import { inForceProbabilities } from "./annual-gmwb.js";
import { type Estimate, estimateGreeks } from "./estimate.js";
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
  const page = await renderGreeksPage(results, { settings: stringify(spec), seed: spec.seed, version: VERSION });
  const names: readonly (keyof Estimate)[] = ["quantity", "method", "value", "standardError"];
  const columns = names.map((name) => ({ name, cell: (row: number) => estimates[row][name] }));
  await writeCsv(files.estimates, columns, estimates.length);
  await writeJsonFile(files.results, { ...results, ...makeStamp("greeks", spec) });
  await writeWholeFile(files.report, page);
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
