import { z } from "zod";
import { InputError } from "../input/error.js";
import { doubt, doubtsAbout } from "../input/remarks.js";
import { garchSchema } from "../markets/garch.js";
import { gbmSchema } from "../markets/gbm.js";
import { type Histories, type HistoryOptions, readHistories, readHistoryFile } from "../markets/history-file/read.js";
import { indicesSchema } from "../markets/indices/schema.js";
import { rslnSchema } from "../markets/rsln.js";
import { mean, variance } from "../math/moments.js";
import { counted, listed, quoted } from "../text/wording.js";
import { type Fit, fitLikelihood } from "./fit.js";
import { garchLikelihood } from "./garch.js";
import { gbmLikelihood } from "./gbm.js";
import { indicesLikelihood } from "./indices.js";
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
/** The time of a fit grows faster than the fourth power of their number. */
const MOST_INDICES = 10;

export interface CalibrationOptions extends HistoryOptions {
  readonly model: CalibrationModel | "indices";
  /** For `indices`: the columns to fit, as in "large=SP500,Bonds", and the number of regimes. */
  readonly columns?: string;
  readonly regimes?: number;
}

export interface Calibration extends Fit {
  readonly model: CalibrationOptions["model"];
  /** The number of monthly returns. */
  readonly observations: number;
  /** The months of the first and last rows used, or null where the file has no dates. */
  readonly from: string | null;
  readonly to: string | null;
  /** The notes on the file and the fit that are doubts. */
  readonly warnings: string[];
}

function sampleOf(returns: Float64Array, fewestReturns: number, model: string, source: string): Sample {
  const count = returns.length;
  if (count < fewestReturns) {
    throw new InputError(
      `${source}: gives ${counted(count, "monthly return")}, but ${model} needs at least ${fewestReturns}.`,
    );
  }
  const sd = Math.sqrt((variance(returns) * (count - 1)) / count);
  if (!(sd > LEAST_SD))
    throw new InputError(`${source}: every return is ${returns[0]}, so there is no volatility to fit.`);
  return { returns, mean: mean(returns), sd };
}

/** `schema` is given the market block. */
function checkedFit(likelihood: Likelihood, count: number, schema: z.ZodType): Fit {
  const fit = fitLikelihood(likelihood, count);
  if (count < SHORT_HISTORY) fit.notes.push(`${count} months are few for a model of the tail.`);
  for (const { path, message } of schema.safeParse(fit.market).error?.issues ?? []) {
    fit.notes.push(
      doubt(`A pipeline will refuse this market: ${path.join(".")} ${message} The column or its values may be wrong.`),
    );
  }
  return fit;
}

/** Fits a market to monthly log returns by maximum likelihood. `source` names them in errors. */
export function calibrateReturns(returns: Float64Array, model: CalibrationModel, source = "the history"): Fit {
  const { likelihood, fewestReturns, schema } = CALIBRATORS[model];
  return checkedFit(likelihood(sampleOf(returns, fewestReturns, model, source)), returns.length, schema);
}

/** The same for several indices, over the same months. */
export function calibrateIndices(
  series: readonly { name: string; returns: Float64Array }[],
  regimes: 1 | 2,
  source = "the history",
): Fit {
  const names = series.map(({ name }) => name);
  if (names.length > MOST_INDICES)
    throw new InputError(
      `${source}: has ${names.length} series, but a fit takes at most ${MOST_INDICES}. Choose from ${listed(names, 25)} with --columns.`,
    );
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice)
    throw new InputError(`${source}: two indices would be named ${twice}. Name each, as in --columns large=2,small=3.`);
  const fewest = regimes === 1 ? names.length + 2 : 24 + 6 * (names.length - 1);
  const samples = series.map(({ name, returns }) => ({
    name,
    ...sampleOf(returns, fewest, "this fit", `${source}, ${name}`),
  }));
  const withRates = z.preprocess((block) => ({ ...(block as object), rates: { curve: 0 } }), indicesSchema);
  return checkedFit(indicesLikelihood(samples, regimes, source), samples[0].returns.length, withRates);
}

/** A column's name as an index may have it: letters, digits, spaces, "-" and "_", starting with a letter. */
function indexName(column: string, place: number): string {
  const name = column
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .trim()
    .slice(0, 44);
  return /^\p{L}/u.test(name) && name !== "rates" ? name : `index${name || place + 1}`;
}

/** Reads a list such as "large=SP500,Bonds". */
function parseColumns(list: string): { column: string; name?: string }[] {
  return list.split(",").map((item) => {
    const parts = item.split("=").map((part) => part.trim());
    if (parts.length > 2 || parts.includes(""))
      throw new InputError(`--columns is ${quoted(list)}, but must be a list such as large=SP500,Bonds.`);
    return parts.length === 2 ? { name: parts[0], column: parts[1] } : { column: parts[0] };
  });
}

async function fitFile(
  path: string,
  options: CalibrationOptions,
): Promise<Omit<Histories, "series"> & { fit: Fit; observations: number }> {
  const { model, column, columns = column, regimes } = options;
  if (model !== "indices") {
    const history = await readHistoryFile(path, options);
    return { ...history, fit: calibrateReturns(history.returns, model, path), observations: history.returns.length };
  }
  const wanted = columns === undefined ? [] : parseColumns(columns);
  const histories = await readHistories(
    path,
    wanted.map((item) => item.column),
    options,
  );
  const series = histories.series.map(({ name, returns }, at) => ({
    name: indexName(wanted[at]?.name ?? name, at),
    returns,
  }));
  return {
    ...histories,
    fit: calibrateIndices(series, regimes === 1 ? 1 : 2, path),
    observations: series[0].returns.length,
  };
}

/** Fits a market to the monthly history in a file. */
export async function calibrateFile(path: string, options: CalibrationOptions): Promise<Calibration> {
  const { fit, observations, from, to, notes: fileNotes } = await fitFile(path, options);
  const notes = [...fileNotes, ...fit.notes];
  return {
    model: options.model,
    observations,
    from,
    to,
    ...fit,
    notes,
    warnings: doubtsAbout(path, notes),
  };
}
