import { type Calibration, type CalibrationOptions, calibrateFile } from "../../calibration/calibrate.js";
import type { MortalityFit } from "../../calibration/lee-carter/results.js";
import { calibrateMortality, type MortalityOptions } from "../../calibration/lee-carter/run.js";
import { requireFitTarget, saveFit } from "../../calibration/save.js";
import { InputError } from "../../input/error.js";
import { plainNotes } from "../../input/remarks.js";
import { SCHEMA_VERSION } from "../../io/stamp.js";
import type { Caller } from "./caller.js";

export interface MarketChoices extends CalibrationOptions {
  /** A .yaml file to write the market to, which a spec can then name. */
  readonly save?: string;
}

export interface MortalityChoices extends Partial<MortalityOptions> {
  readonly model: "lee-carter";
}

export interface MarketFit extends Calibration {
  readonly schemaVersion: number;
  /** Only where the fit was saved. */
  readonly files?: { readonly market: string };
}

const OF_INDICES = ["columns", "regimes"];
const OF_MARKETS = ["values", "column", "allowImplausible", "save"];
const OF_MORTALITY = ["exposures", "exposuresSheet", "sex", "ages", "name"];

function refuseStray(choices: MarketChoices | MortalityChoices, { nameOf }: Caller): void {
  const { model } = choices;
  const others = [...(model === "lee-carter" ? OF_MARKETS : OF_MORTALITY), ...(model === "indices" ? [] : OF_INDICES)];
  const stray = others.find((option) => Reflect.get(choices, option) !== undefined);
  if (stray) throw new InputError(`${nameOf(stray)} does not apply to ${nameOf("model")} ${model}. Leave it out.`);
}

export async function calibrateRoute(
  path: string,
  choices: MarketChoices | MortalityChoices,
  caller: Caller,
): Promise<MarketFit | MortalityFit> {
  refuseStray(choices, caller);
  if (choices.model === "lee-carter") {
    const fit = await calibrateMortality(path, { ...choices, out: choices.out ?? "." });
    for (const note of fit.notes) caller.note(note);
    return fit;
  }
  const { save, column, columns } = choices;
  if (column !== undefined && columns !== undefined)
    throw new InputError(
      `${caller.nameOf("column")} and ${caller.nameOf("columns")} are alternatives. Keep one of them.`,
    );
  if (save !== undefined) await requireFitTarget(save, path);
  const calibration = await calibrateFile(path, choices);
  for (const note of plainNotes(calibration.notes)) caller.note(`${path}: ${note}`);
  if (save !== undefined) await saveFit(save, calibration);
  return { schemaVersion: SCHEMA_VERSION, ...calibration, ...(save !== undefined && { files: { market: save } }) };
}
