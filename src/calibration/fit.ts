import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { doubt } from "../input/remarks.js";
import { hessian, minimise } from "../math/minimise.js";
import type { Likelihood, MarketBlock } from "./model.js";

export interface FittedParameter {
  readonly name: string;
  readonly value: number;
  /** From the observed information. Null at an end of the parameter's range, or where the likelihood is flat. */
  readonly standardError: number | null;
}

export interface Fit {
  readonly parameters: FittedParameter[];
  readonly logLikelihood: number;
  readonly aic: number;
  readonly bic: number;
  readonly market: MarketBlock;
  readonly notes: string[];
}

/** The step of differences, as a share of a parameter's size. */
const STEP = 1e-3;
/** Searches whose log-likelihoods are this close found the same maximum. */
const SAME_MAXIMUM = 1e-3;

function standardErrors(likelihood: Likelihood, values: readonly number[]): (number | null)[] {
  const scales = likelihood.scales(values);
  const free = values.map((_, at) => at).filter((at) => scales[at] > 0);
  // In units of each parameter's size, which keeps the matrix well conditioned.
  const loss = (shifts: readonly number[]): number =>
    -likelihood.logLikelihood(values.map((value, at) => value + scales[at] * (shifts[free.indexOf(at)] ?? 0)));
  const curvature = new Matrix(hessian(loss, Array(free.length).fill(0), Array(free.length).fill(STEP)));
  if (!curvature.to1DArray().every(Number.isFinite)) return values.map(() => null);
  const information = new CholeskyDecomposition(Matrix.add(curvature, curvature.transpose()).div(2));
  if (!information.isPositiveDefinite()) return values.map(() => null);
  const variances = information.solve(Matrix.eye(free.length)).diag();
  return scales.map((scale, at) => (scale > 0 ? scale * Math.sqrt(variances[free.indexOf(at)]) : null));
}

/** Maximises a likelihood of `count` observations from each of its starts, and keeps the best. */
export function fitLikelihood(likelihood: Likelihood, count: number): Fit {
  const objective = (point: readonly number[]): number =>
    -likelihood.logLikelihood(likelihood.parameters(point)) / count;
  const searches = likelihood.starts.map((start) => {
    const { point, value, isConverged } = minimise(objective, start);
    return { values: likelihood.parameters(point), height: -value * count, isConverged };
  });
  const sound = searches.filter(({ values }) => !likelihood.isSpurious?.(values));
  const best = (sound.length > 0 ? sound : searches).reduce((a, b) => (b.height > a.height ? b : a));
  const errors = standardErrors(likelihood, best.values);
  const parameters = likelihood.names.map((name, at) => ({ name, value: best.values[at], standardError: errors[at] }));

  const notes = likelihood.notes?.(best.values) ?? [];
  const agreeing = searches.filter(({ height }) => Math.abs(height - best.height) < SAME_MAXIMUM);
  if (searches.length > 1) notes.push(`${agreeing.length} of ${searches.length} starts reached this maximum.`);
  if (!agreeing.some(({ isConverged }) => isConverged))
    notes.push(doubt("The search did not converge, so the fit may be unsound."));
  const lacking = parameters.filter(({ standardError }) => standardError === null).map(({ name }) => name);
  if (lacking.length > 0) {
    const cause =
      lacking.length === parameters.length ? "the likelihood is flat there" : "the fit is at an end of the range";
    notes.push(`There is no standard error for ${lacking.join(", ")}: ${cause}. A simpler model may do as well.`);
  }
  const logLikelihood = best.height;
  const [aic, bic] = [2, Math.log(count)].map((penalty) => penalty * parameters.length - 2 * logLikelihood);
  return { parameters, logLikelihood, aic, bic, market: likelihood.market(best.values), notes };
}
