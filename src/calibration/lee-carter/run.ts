// From files of deaths and exposures to a model file and its report.

import { join } from "node:path";
import { workspaceOf } from "../../compute/workspace.js";
import { folderName } from "../../input/fields.js";
import { validate } from "../../input/validate.js";
import { writeWholeFile } from "../../io/atomic.js";
import { requireWritable } from "../../io/destination.js";
import { SCHEMA_VERSION } from "../../io/stamp.js";
import { median } from "../../math/moments.js";
import { type DeathsOptions, type Experience, readDeathsFile } from "../../mortality/deaths-file/read.js";
import { checkModel, writeModelFile } from "../../mortality/lee-carter-file.js";
import { originOf } from "../../report/ending.js";
import { formatFixed, significant } from "../../text/format.js";
import { fitLeeCarter, type LeeCarterFit } from "./fit.js";
import type { MortalityFit } from "./results.js";

export interface MortalityOptions extends DeathsOptions {
  /** The workspace. */
  readonly out: string;
  readonly name?: string;
}

const FEW_YEARS = 20;
/** No population comes near a log death rate this low at every age. */
const LOWEST_ALPHA = -11;

/** What suggests that the deaths are rates, where no title says so. */
function signOfRates({ deaths }: Experience, alpha: readonly number[]): string | false {
  const highest = Math.max(...alpha);
  if (highest < LOWEST_ALPHA) return `no log death rate is above ${formatFixed(highest, 1)}`;
  const typical = median(deaths.flatMap((row) => [...row]).filter((count) => count > 0));
  return typical < 1 && `a cell with deaths typically has ${significant(typical, 2)} of them`;
}

function fitWarnings(experience: Experience, { alpha, kappa }: LeeCarterFit): string[] {
  const sign = signOfRates(experience, alpha);
  return [
    kappa.length < FEW_YEARS && `${kappa.length} years are few for a drift and a volatility.`,
    sign && `${sign}. Does the first file hold rates, and not deaths?`,
  ].filter((warning) => warning !== false);
}

export async function calibrateMortality(path: string, options: MortalityOptions): Promise<MortalityFit> {
  const { name = "lee-carter" } = options;
  validate(folderName(), name, () => "--name");
  const { models, reports } = workspaceOf(options.out, name);
  for (const folder of [models, reports]) await requireWritable(folder);
  const { experience, sex, notes, warnings } = await readDeathsFile(path, options);
  const fit = fitLeeCarter(experience);
  const { firstAge, firstYear } = experience;
  const { alpha, beta, kappa, drift, volatility } = fit;
  const model = checkModel({ firstAge, alpha, beta, kappa: kappa.at(-1), drift, volatility }, `the fit to ${path}`);
  const ages = [firstAge, firstAge + alpha.length - 1] as const;
  const window = { sex, ages, from: firstYear, to: firstYear + kappa.length - 1 };
  const files = { model: join(models, "model.json"), report: join(reports, "fit.html") };
  const result: MortalityFit = {
    schemaVersion: SCHEMA_VERSION,
    files,
    model: "lee-carter",
    ...window,
    ...fit,
    notes,
    warnings: [...warnings, ...fitWarnings(experience, fit)],
  };
  const sources = { deaths: path, exposures: options.exposures ?? path };
  const report = (await import("./page.js")).renderFitPage(result, sources, await originOf(Object.values(sources)));
  await writeModelFile(files.model, model, { ...sources, ...window });
  await writeWholeFile(files.report, report);
  return result;
}
