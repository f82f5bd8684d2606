// The faults that have been mended since stages were first stored. A stage's stamp names the corrections that it has.
import { makeStamp, type Stamp } from "../../io/stamp.js";

/** The kinds of stored file that a correction spoils: its own stage's, and all that are made from those. */
const SPOILS = {
  scenarios: ["dataset", "proxy", "predictions", "stage-two", "truth"],
  "stage one": ["dataset", "proxy", "predictions"],
  proxy: ["proxy", "predictions"],
  "stage two": ["stage-two"],
  "true losses": ["truth"],
};

/** A stage's stored settings, as far as the corrections look at them. */
interface StoredSettings {
  readonly contract?: { readonly type: string; readonly months: number; readonly guarantee?: number };
  readonly market?: { readonly mean?: number | number[]; readonly volatility?: number | number[] };
  readonly scenarios?: { readonly file?: string };
  readonly stageOne?: { readonly lossFile?: string };
  readonly truth?: { readonly method: string };
  readonly proxy?: { readonly blend?: unknown };
}

export interface Correction {
  /** Stamps hold it, so it never changes. */
  readonly id: string;
  /** The first stage whose results it changes. */
  readonly stage: keyof typeof SPOILS;
  /** What was wrong, as a clause. */
  readonly fault: string;
  /** Whether it can change a stage with these settings. By default, it can change any. */
  affects?(settings: StoredSettings): boolean;
}

/** Add a row whenever the same settings and files come to give a stage other numbers. */
export const CORRECTIONS: Correction[] = [
  {
    id: "grid-range",
    stage: "true losses",
    fault: "the grid gave wrong losses for a fund beyond its range",
    affects({ contract, market = {}, scenarios, truth }) {
      if (truth?.method !== "grid" || contract?.guarantee === undefined) return false;
      const [mean, volatility] = [market.mean, market.volatility].map((values = 0) => Math.max(...[values].flat()));
      const climb = Math.max(0, mean) * contract.months + 6 * volatility * Math.sqrt(contract.months);
      return scenarios?.file !== undefined || Math.exp(climb) / contract.guarantee > 1e6;
    },
  },
  {
    id: "blend-reach",
    stage: "proxy",
    fault: "a blend followed a wild prediction far from its label",
    affects: ({ proxy }) => Boolean(proxy?.blend),
  },
  {
    id: "scenario-reading",
    stage: "scenarios",
    fault: "a file of scenarios could be misread, as when it was transposed or had several sheets",
    affects: ({ scenarios }) => scenarios?.file !== undefined,
  },
  {
    id: "loss-reading",
    stage: "stage one",
    fault: "a loss file could be misread, as when it held profits, weights or unsaved formulas",
    affects: ({ stageOne }) => stageOne?.lossFile !== undefined,
  },
];

/**
 * In the settings of a dataset that is in use, the corrections that it lacks. Later stages spread those settings into
 * their own, and so lack the same. JSON and comparisons pass over a symbol.
 */
export const LACKING = Symbol("lacking");

export function lackedByInput(settings: object): readonly Correction[] {
  return (settings as { [LACKING]?: readonly Correction[] })[LACKING] ?? [];
}

function correctionsOf(kind: string, settings: StoredSettings): Correction[] {
  return CORRECTIONS.filter(
    ({ stage, affects }) =>
      SPOILS[stage].includes(kind) &&
      (stage !== "stage one" || settings.stageOne !== undefined) &&
      (affects?.(settings) ?? true),
  );
}

/** The stamp of a stage that is being made now. */
export function stageStamp(kind: string, settings: object): Stamp {
  const ids = correctionsOf(kind, settings).flatMap((row) => (lackedByInput(settings).includes(row) ? [] : row.id));
  return { ...makeStamp(kind, settings), ...(ids.length > 0 && { corrections: ids }) };
}

export function lackedBy({ kind, settings, corrections }: Stamp): Correction[] {
  const ids: unknown[] = Array.isArray(corrections) ? corrections : [];
  return correctionsOf(kind, settings ?? {}).filter(({ id }) => !ids.includes(id));
}

/** Completes "… was". */
export function describeLack({ version }: Stamp, lacking: readonly Correction[]): string {
  return `made by tailnest ${version} before a correction (${lacking.map(({ fault }) => fault).join("; ")})`;
}
