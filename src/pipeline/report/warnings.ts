import type { Audit } from "../../procedures/audit.js";
import { LEAST_SPEARMAN } from "../../procedures/auto-margin.js";
import { formatFixed, formatShare, moneyFormat } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import { type LevelResults, type ProxyResult, pickAnswer } from "./results.js";

/** One audited scenario can stand for many, so the shift comes with its standard error where it has one. */
export function formatShift({ cvarShift, cvarShiftStandardError }: Audit, money: (value: number) => string): string {
  return cvarShiftStandardError > 0 ? `${money(cvarShift)} ± ${money(cvarShiftStandardError)}` : money(cvarShift);
}

function* proxyWarnings({ name, margins }: ProxyResult, level: number): Generator<string> {
  const subject = `${name} at the ${formatShare(level)} level`;
  for (const { adequate, spearman = 0, margin } of margins) {
    if (adequate !== false) continue;
    const cause =
      spearman < LEAST_SPEARMAN
        ? "its ranking barely agrees with the simulation's"
        : `it needs a margin above ${formatShare(margin)}`;
    yield `the proxy ${subject} is inadequate: ${cause} (Spearman correlation ${formatFixed(spearman, 2)}). Use a better proxy.`;
  }
  // A sweep is meant to include margins that are too small, so its table marks them, and only its widest is warned of.
  const widest = margins.toSorted((a, b) => b.margin - a.margin)[0];
  if (!widest?.audit || widest.audit.passed) return;
  const { missed } = widest.audit;
  const shift = formatShift(widest.audit, moneyFormat(widest.cvar ?? 0));
  const evenAt = margins.length > 1 ? "even at" : "at";
  yield `the proxy ${subject} missed roughly ${counted(Math.max(1, Math.round(missed)), "tail scenario")} ${evenAt} a margin of ${formatShare(widest.margin)}, so its CVaR is too low, by roughly ${shift}. Widen the margin or use a better proxy.`;
}

function* answerWarnings(results: LevelResults): Generator<string> {
  const { estimate } = pickAnswer(results) ?? {};
  if (!estimate) return;
  const { margin, innerPaths, cvar, cvarBias, cvarStandardError } = estimate;
  const at = `at the ${formatShare(results.level)} level`;
  if (margin === 0)
    yield `the VaR ${at} is rough, as a margin of 0 leaves out the scenario that it belongs to. Add a wider margin.`;
  if (innerPaths === null) return;
  const advice = "Give stage two more inner paths.";
  if (cvarBias === null)
    yield `the CVaR ${at} rests on too few inner paths to tell how far their noise lifts it. ${advice}`;
  else if (cvarBias > Math.max(cvarStandardError, Math.abs(cvar) / 100)) {
    yield `noise in the inner paths lifts the plain CVaR ${at} by about ${moneyFormat(cvar)(cvarBias)}, more than its standard error. ${advice}`;
  }
}

/** A sentence for each proxy whose estimates should not be relied on, and for each doubt about the answer. */
export function estimateWarnings(levels: readonly LevelResults[]): string[] {
  return levels.flatMap((results) => [
    ...results.proxies.flatMap((proxy) => [...proxyWarnings(proxy, results.level)]),
    ...answerWarnings(results),
  ]);
}
