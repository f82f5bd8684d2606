// Today's yield curve. Its rates are continuous and by the year.

import { z } from "zod";
import { filePath, label, section } from "../input/fields.js";
import { yearlyRate } from "./market.js";

/** In years. */
export const LONGEST_TENOR = 150;

const zeroRates = z.record(z.string(), yearlyRate).superRefine((rates, context) => {
  const tenors = Object.keys(rates);
  const bad = tenors.find((tenor) => !(Number(tenor) > 0 && Number(tenor) <= LONGEST_TENOR));
  if (bad === undefined && tenors.length > 0 && new Set(tenors.map(Number)).size === tenors.length) return;
  const message = `must have zero rates by tenor in years, each once, above 0 and at most ${LONGEST_TENOR}, such as { 1: 0.028, 10: 0.035 }.`;
  context.addIssue({ code: "custom", input: rates, message });
});

const curveFile = section({
  file: filePath().describe("A table of monthly forward rates, each by the year, from month 1."),
  column: label().optional().describe("Which column holds them, where it has several."),
  sheet: label().optional().describe("Which sheet of a workbook to read."),
});

const noForm = z.never({
  error:
    "must be one rate such as 0.03, zero rates by tenor such as { 1: 0.028, 10: 0.035 }, or { file: forwards.csv }.",
});

/** The form that `input` is meant to have, so that its own fault is the one reported. */
function formOf(input: unknown): z.ZodType {
  if (Array.isArray(input) || (typeof input === "string" && /\.\p{L}/u.test(input))) return noForm;
  if (typeof input !== "object" || input === null) return yearlyRate;
  return "file" in input || "column" in input ? curveFile : zeroRates;
}

export const curveSchema = z.preprocess(
  (input, context) => {
    for (const issue of formOf(input).safeParse(input, { reportInput: true }).error?.issues ?? [])
      context.addIssue({ ...issue });
    return input;
  },
  z.union([yearlyRate, curveFile, zeroRates]),
);

export type CurveSettings = z.output<typeof curveSchema>;

/** A curve with any file read: one rate, zero rates by tenor, or forward rates by month. */
export const loadedCurveSchema = z.union([yearlyRate, z.array(yearlyRate).min(1), zeroRates]);

export type Curve = z.output<typeof loadedCurveSchema>;

export function curveFileOf(curve: CurveSettings | undefined): z.output<typeof curveFile> | null {
  return typeof curve === "object" && "file" in curve ? (curve as z.output<typeof curveFile>) : null;
}

export async function loadCurve(curve: CurveSettings): Promise<Curve> {
  const source = curveFileOf(curve);
  return source
    ? (await import("./curve-file.js")).readForwardRates(source.file, source.column, source.sheet)
    : (curve as Curve);
}

/** Where a term falls among the tenors: the one at or below it, and its share of the way to the next. */
export function placeAmong(tenors: readonly number[], years: number): [below: number, share: number] {
  const above = tenors.findIndex((tenor) => tenor > years);
  if (above <= 0) return [above === 0 ? 0 : tenors.length - 1, 0];
  return [above - 1, (years - tenors[above - 1]) / (tenors[above] - tenors[above - 1])];
}

/** ln P(0, s) for s from 0 to `months`. Zero rates are flat outside their tenors, and the last forward rate goes on. */
export function logDiscounts(curve: Curve, months: number): Float64Array {
  const logs = new Float64Array(months + 1);
  if (Array.isArray(curve)) {
    for (let month = 1; month <= months; month++)
      logs[month] = logs[month - 1] - curve[Math.min(month, curve.length) - 1] / 12;
    return logs;
  }
  const points = Object.entries(typeof curve === "number" ? { 1: curve } : curve).sort(
    ([a], [b]) => Number(a) - Number(b),
  );
  const [tenors, rates] = [points.map(([tenor]) => Number(tenor)), points.map(([, rate]) => rate)];
  return logs.map((_, month) => {
    const [below, share] = placeAmong(tenors, month / 12);
    const rate = share === 0 ? rates[below] : rates[below] + share * (rates[below + 1] - rates[below]);
    return 0 - (rate * month) / 12;
  });
}
