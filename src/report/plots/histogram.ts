import { areaY, line, ruleY } from "@observablehq/plot";
import type { Interval } from "../../risk/intervals.js";
import { formatShare } from "../../text/format.js";
import type { Axis, Chart } from "../figure.js";
import { DASHED, DOTTED, type Key } from "../palette.js";
import { extent, quantile, type Reference, referenceMarks, strokeOf } from "./marks.js";

export interface Sample extends Key {
  readonly values: ArrayLike<number>;
}

export interface HistogramOptions {
  readonly x: Axis;
  /** By default, "Share of scenarios". */
  readonly yLabel?: string;
  readonly references?: readonly Reference[];
}

/** The share left off each end of a sample, so that one wild value does not squeeze the rest into a single bar. */
const TRIMMED = 0.0005;
const MOST_SORTED = 20_000;

function bulkOf(values: ArrayLike<number>): Interval {
  const stride = Math.ceil(values.length / MOST_SORTED);
  const some = new Float64Array(Math.ceil(values.length / stride)).map((_, index) => values[index * stride]);
  const sorted = some.filter(Number.isFinite).sort();
  const trimmed = sorted.length * TRIMMED < 1 ? 0 : TRIMMED;
  return [quantile(sorted, trimmed), quantile(sorted, 1 - trimmed)];
}

/** The left edge and the share of each bin, and then the last bin's right edge. */
function stepsOf(values: ArrayLike<number>, [low, high]: Interval, bins: number): [number, number][] {
  const width = (high - low) / bins;
  const counts = new Float64Array(bins);
  for (let index = 0; index < values.length; index++) {
    const bin = Math.floor((values[index] - low) / width);
    if (bin >= 0 && bin < bins) counts[bin]++;
  }
  return [...counts, 0].map((count, bin) => [low + bin * width, count / Math.max(1, values.length)]);
}

/** Samples of any size, on the same bins. */
export function histogram(samples: readonly Sample[], { x, yLabel, references = [] }: HistogramOptions): Chart {
  const ends = [...samples.flatMap(({ values }) => bulkOf(values)), ...references.map(({ value }) => value)];
  const domain = extent(ends, 0.02);
  const largest = Math.max(...samples.map(({ values }) => values.length));
  const bins = Math.min(120, Math.max(10, Math.ceil(1.5 * Math.sqrt(largest))));
  const marks = samples.map((sample) => {
    const steps = stepsOf(sample.values, domain, bins);
    return [
      areaY(steps, { x: "0", y: "1", curve: "step-after", fill: sample.color, fillOpacity: 0.22 }),
      line(steps, { curve: "step-after", ...strokeOf(sample, 1.25) }),
    ];
  });
  return {
    options: {
      x: { domain, ...x },
      y: { label: yLabel ?? "Share of scenarios", tickFormat: formatShare, nice: true },
      marks: [ruleY([0]), marks, referenceMarks("x", references)],
    },
    legend: [...samples, ...references],
  };
}

/** A dotted line at VaR and a dashed one at CVaR, each with its figure in the legend. */
export function tailReferences(
  measures: { readonly var: number; readonly cvar: number },
  color: string,
  format: (value: number) => string,
  suffix = "",
): Reference[] {
  return [
    { label: `VaR ${format(measures.var)}${suffix}`, value: measures.var, color, dash: DOTTED },
    { label: `CVaR ${format(measures.cvar)}${suffix}`, value: measures.cvar, color, dash: DASHED },
  ];
}
