import type { z } from "zod";
import { InputError } from "../input/error.js";
import { doubtsAbout } from "../input/remarks.js";
import { garchSchema } from "../markets/garch.js";
import { gbmSchema } from "../markets/gbm.js";
import { type HistoryOptions, readHistoryFile } from "../markets/history-file/read.js";
import { rslnSchema } from "../markets/rsln.js";
import { mean, variance } from "../math/moments.js";
import { counted } from "../text/wording.js";
import { type Fit, fitLikelihood } from "./fit.js";
import { garchLikelihood } from "./garch.js";
import { gbmLikelihood } from "./gbm.js";
import type { Likelihood, Sample } from "./model.js";
import { rslnLikelihood } from "./rsln.js";

export type CalibrationModel = "gbm" | "rsln" | "garch";

interface Calibrator {
  readonly likelihood: (sample: Sample) => Likelihood;
  readonly fewestReturns: number;
  /** What a pipeline accepts as this market. */
  readonly schema: z.ZodType;
}

const CALIBRATORS: Readonly<Record<CalibrationModel, Calibrator>> = {
  gbm: { likelihood: gbmLikelihood, fewestReturns: 3, schema: gbmSchema },
  rsln: { likelihood: rslnLikelihood, fewestReturns: 24, schema: rslnSchema },
  garch: { likelihood: garchLikelihood, fewestReturns: 24, schema: garchSchema },
};

/** Ten years. A shorter history may well hold no crash. */
const SHORT_HISTORY = 120;
/** Below this, a standard deviation is only the rounding of equal returns. */
const LEAST_SD = 1e-9;

export interface CalibrationOptions extends HistoryOptions {
  readonly model: CalibrationModel;
}

export interface Calibration extends Fit {
  readonly model: CalibrationModel;
  /** The number of monthly returns. */
  readonly observations: number;
  /** The months of the first and last rows used, or null where the file has no dates. */
  readonly from: string | null;
  readonly to: string | null;
  /** The notes on the file that are doubts. */
  readonly warnings: string[];
}

/** Fits a market to monthly log returns by maximum likelihood. `source` names them in errors. */
export function calibrateReturns(returns: Float64Array, model: CalibrationModel, source = "the history"): Fit {
  const { likelihood, fewestReturns, schema } = CALIBRATORS[model];
  const count = returns.length;
  if (count < fewestReturns) {
    throw new InputError(
      `${source}: gives ${counted(count, "monthly return")}, but ${model} needs at least ${fewestReturns}.`,
    );
  }
  const sd = Math.sqrt((variance(returns) * (count - 1)) / count);
  if (!(sd > LEAST_SD))
    throw new InputError(`${source}: every return is ${returns[0]}, so there is no volatility to fit.`);
  const fit = fitLikelihood(likelihood({ returns, mean: mean(returns), sd }), count);
  if (count < SHORT_HISTORY) fit.notes.push(`${count} months are few for a model of the tail.`);
  for (const { path, message } of schema.safeParse(fit.market).error?.issues ?? []) {
    fit.notes.push(`A pipeline will refuse this market: ${path.join(".")} ${message} Check the column and its values.`);
  }
  return fit;
}

/** Fits a market to the monthly history of an index in a file. */
export async function calibrateFile(path: string, options: CalibrationOptions): Promise<Calibration> {
  const { model } = options;
  const { returns, from, to, notes } = await readHistoryFile(path, options);
  const fit = calibrateReturns(returns, model, path);
  return {
    model,
    observations: returns.length,
    from,
    to,
    ...fit,
    notes: [...notes, ...fit.notes],
    warnings: doubtsAbout(path, notes),
  };
}
