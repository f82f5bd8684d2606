// The market `indices`. Its rates are per year, except the chance of switching, which is per month.
import { z } from "zod";
import { between, section, suggest } from "../../input/fields.js";
import { lowerRoot } from "../../math/cholesky.js";
import { curveSchema, loadedCurveSchema } from "../curve.js";

export const MAX_INDICES = 20;

const PAIR = "a list of two numbers, [calm, volatile].";

function byRegime(value: z.ZodNumber): z.ZodType<number | [number, number]> {
  return z.union([value, z.tuple([value, value], { error: `must be ${PAIR}` })], {
    error: `must be a number, or ${PAIR}`,
  });
}

const indexSchema = section({
  annualMean: byRegime(between(-1, 1))
    .optional()
    .describe("Of the real-world log return. Only drawn scenarios need it."),
  annualVolatility: byRegime(between(0, 1)).describe("Of the log return: one figure, or [calm, volatile]."),
});

const correlation = between(-1, 1);
const MATRIX = "must be a list of rows, such as [[1, 0.8], [0.8, 1]].";

const rateKeys = {
  annualVolatility: between(0, 0.25)
    .default(0)
    .describe("Of the short rate. At 0, rates follow today's forward rates."),
  meanReversion: between(0, 10).default(0.1).describe("a: how fast the short rate returns to the curve."),
  correlation: z
    .record(z.string(), correlation, { error: "must give a correlation by index, such as { large: -0.2 }." })
    .default({})
    .describe("Of the rate's shock with each index's."),
};

const keys = {
  type: z.literal("indices"),
  indices: z
    .record(z.string(), indexSchema, { error: "must name each index, such as { large: { annualVolatility: 0.15 } }." })
    .describe("By name."),
  correlation: z
    .array(z.array(correlation, { error: MATRIX }), { error: MATRIX })
    .optional()
    .describe("Of the indices' shocks, in their order."),
  switchProbability: z
    .tuple([between(0, 1), between(0, 1)], { error: `must be ${PAIR}` })
    .optional()
    .describe("Of leaving each regime in a month. Leave it out for one regime."),
};

/** The settings with the curve's file read, as a job takes them. */
export const loadedIndicesSchema = z.object({ ...keys, rates: z.object({ curve: loadedCurveSchema, ...rateKeys }) });

export type LoadedIndices = z.output<typeof loadedIndicesSchema>;

type Shape = Omit<LoadedIndices, "rates"> & { readonly rates: Pick<LoadedIndices["rates"], "correlation"> };
type Fault = readonly [path: readonly (string | number)[], message: string];

/** The correlations of the indices' shocks and, last, the rate's. */
export function shockCorrelations({ indices, correlation, rates }: Shape): number[][] {
  const names = Object.keys(indices);
  const withRate = names.map((name) => (Object.hasOwn(rates.correlation, name) ? rates.correlation[name] : 0));
  const rows = names.map((_, i) => [...(correlation?.[i] ?? names.map((_, j) => Number(i === j))), withRate[i]]);
  return [...rows, [...withRate, 1]];
}

function* indexFaults({ indices, switchProbability, rates }: Shape): Generator<Fault> {
  const names = Object.keys(indices);
  if (names.length < 1 || names.length > MAX_INDICES) yield [["indices"], `must name 1 to ${MAX_INDICES} indices.`];
  for (const [name, index] of Object.entries(indices)) {
    // A name of digits alone would change its place among the keys, and so its row of the correlations.
    if (!/^\p{L}[\p{L}\p{N} _-]{0,49}$/u.test(name) || name === "rates")
      yield [
        ["indices", name],
        'its name must start with a letter, hold only letters, digits, spaces, "-" and "_", and not be rates.',
      ];
    for (const [key, value] of Object.entries(index)) {
      if (Array.isArray(value) && !switchProbability)
        yield [["indices", name, key], "must be one number, as there is no switchProbability and so only one regime."];
    }
  }
  for (const name of Object.keys(rates.correlation)) {
    if (!names.includes(name))
      yield [["rates", "correlation", name], `there is no index ${name}. ${suggest(name, names)}`];
  }
}

function* correlationFaults(settings: Shape): Generator<Fault> {
  const { correlation: matrix = [], indices } = settings;
  const { length } = Object.keys(indices);
  if (settings.correlation && (matrix.length !== length || matrix.some((row) => row.length !== length)))
    return yield [["correlation"], `must have ${length} rows of ${length} numbers, one for each index.`];
  for (const [i, row] of matrix.entries()) {
    if (row[i] !== 1) return yield [["correlation", i, i], "must be 1, as it lies on the diagonal."];
    const j = row.findIndex((value, at) => Math.abs(value - matrix[at][i]) > 1e-12);
    if (j >= 0)
      return yield [
        ["correlation", i, j],
        `must equal correlation[${j}][${i}], ${matrix[j][i]}, as the matrix is symmetric.`,
      ];
  }
  const cause = "no shocks can have these correlations together: the matrix is not positive semi-definite.";
  if (!lowerRoot(matrix)) yield [["correlation"], cause];
  else if (!lowerRoot(shockCorrelations(settings))) yield [["rates", "correlation"], `with the indices' own, ${cause}`];
}

export const indicesSchema = section({
  ...keys,
  rates: section({
    curve: curveSchema
      .optional()
      .describe(
        "One rate, zero rates by tenor in years, or { file, column } of monthly forward rates. Scenarios with yields need none.",
      ),
    ...rateKeys,
  }).prefault({}),
}).superRefine(
  (settings, context) => {
    const [fault] = [...indexFaults(settings), ...correlationFaults(settings)];
    if (fault) context.addIssue({ code: "custom", path: [...fault[0]], input: settings, message: fault[1] });
  },
  { when: ({ issues }) => issues.length === 0 },
);

export type IndicesSettings = z.output<typeof indicesSchema>;

/** A figure by regime, calm first. */
export function perRegime(value: number | readonly [number, number]): readonly [number, number] {
  return typeof value === "number" ? [value, value] : value;
}
