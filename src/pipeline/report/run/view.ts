// What the sections of a run's page share. Its plots are all of the first level.

import { knownFigures } from "../../../report/known-figures.js";
import type { Key } from "../../../report/palette.js";
import { proxyKeys } from "../proxy-keys.js";
import { type Answer, type Money, moneyOf, type ProxyResult, pickAnswer, type Results } from "../results.js";
import type { RunData } from "../run-data.js";

export interface Losses {
  readonly losses: Float64Array;
  /** The finite ones, smallest first. */
  readonly sorted: Float64Array;
}

/** Losses that the proxies are measured against. NaN where a scenario has none. */
export interface Yardstick extends Losses {
  readonly source: "true" | "standard" | "stage-two" | "stage-one";
}

export interface ProxyView extends ProxyResult, Losses {
  readonly key: Key;
  readonly history: RunData["proxies"][number]["history"];
}

export interface RunView {
  readonly data: RunData;
  readonly results: Results;
  readonly answer: Answer | null;
  readonly money: Money;
  readonly keyOf: (name: string) => Key;
  readonly proxies: readonly ProxyView[];
  readonly stageOne: Yardstick | null;
  /** The most accurate losses that the run has, or null if it simulated none. */
  readonly best: Yardstick | null;
}

function withSorted(losses: Float64Array): Losses {
  const finite = new Float64Array(losses.length);
  let count = 0;
  for (let row = 0; row < losses.length; row++) if (Number.isFinite(losses[row])) finite[count++] = losses[row];
  return { losses, sorted: finite.subarray(0, count).sort() };
}

function yardstick(source: Yardstick["source"], losses: Float64Array | null): Yardstick | null {
  return losses?.some(Number.isFinite) ? { source, ...withSorted(losses) } : null;
}

export function viewOf(data: RunData): RunView {
  const results = knownFigures(data.results);
  const keyOf = proxyKeys(results.proxies);
  const stageOne = yardstick("stage-one", data.stageOneLosses);
  return {
    data,
    results,
    answer: pickAnswer(results),
    money: moneyOf(results, data.worstPaths[0]?.loss),
    keyOf,
    proxies: results.proxies.map((proxy, index) => {
      const { losses, history } = data.proxies[index];
      return { ...proxy, ...withSorted(losses), history, key: keyOf(proxy.name) };
    }),
    stageOne,
    best:
      yardstick("true", data.trueLosses) ??
      yardstick("standard", data.standardLosses) ??
      yardstick("stage-two", data.stageTwoLosses) ??
      stageOne,
  };
}

/** The proxies worth measuring against these losses: `labels` agrees with stage one by definition. */
export function measurable({ proxies }: RunView, { source }: Yardstick): ProxyView[] {
  return proxies.filter(({ type }) => source !== "stage-one" || type !== "labels");
}
