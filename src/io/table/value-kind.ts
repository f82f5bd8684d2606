import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import type { ValueKind } from "../../input/value-kinds.js";
import { mean, median, variance } from "../../math/moments.js";
import { keyOf } from "./names.js";

const WORDS: Readonly<Record<ValueKind, string>> = {
  levels: "index levels or cumulative factors",
  factors: "monthly growth factors",
  returns: "simple returns",
  "log-returns": "log returns",
  percent: "simple returns in percent",
  "log-percent": "log returns in percent",
  "log-levels": "logarithms of index levels",
};

/** Keys of column names that say what the values are. The first that fits counts. */
const NAMED_KINDS: readonly (readonly [RegExp, ValueKind])[] = [
  [/(log|^ln)ret/, "log-returns"],
  [/(simple|arithmetic)ret/, "returns"],
  [/level|index|price|close|cumul|accum|wealth/, "levels"],
  [/factor/, "factors"],
];

/** Keys of names for the return since time 0. "Cum dividend" is not one. */
const CUMULATIVE_RETURN = /(cumul|accumulated).*ret|cum(log|ln|simple|total)?ret|ret(urn)?s?cum(ul|$)/;

/** Names such as "log_price", "lnS" and "ln(SPX)", unless they go on to speak of a change or of base 10. */
const LOGARITHM = [
  /(^|[^a-z])(log|ln)([^a-z]|$|st?$|p$|price|level|index|close|value)/i,
  /(^|[^A-Za-z])([lL]og|[lL]n)[A-Z]/,
];
const NOT_A_LEVEL = /ret|diff|change|growth|factor|normal|^(d|delta)(log|ln)/;

/** The log of the likelihood ratio, about 150 to 1, at which the numbers alone tell levels from factors. */
const DECISIVE = 5;
/** No index has a monthly volatility above this. Returns that do are in percent, or are no returns. */
const WILDEST_VOLATILITY = 0.6;
/** Beyond this a log return is a fault, whatever the market. */
const WILDEST_LOG_RETURN = 20;

function nonZeroValues(paths: readonly Float64Array[]): number[] {
  return paths.flatMap((path) => [...path].filter((value) => value !== 0 && !Number.isNaN(value)));
}

/** Levels wander, so their ratios vary less than they do. Factors are nearly independent, so their ratios vary more. */
function levelsOrFactors(paths: readonly Float64Array[]): ValueKind[] {
  const asFactors: number[] = [];
  const asLevels: number[] = [];
  for (const path of paths) {
    for (let at = 1; at < path.length; at++) {
      // One jump would outweigh all the other months, and gets its own error.
      if (!(path[at] > 0 && Math.abs(Math.log(path[at] / path[at - 1])) < 1)) continue;
      asFactors.push(Math.log(path[at]));
      asLevels.push(Math.log(path[at] / path[at - 1]));
    }
  }
  const evidence = ((asLevels.length - 1) / 2) * Math.log(variance(asFactors) / variance(asLevels));
  if (evidence < -DECISIVE) return ["factors"];
  // A money-market fund's factors wander too, but as levels they would all but stand still.
  const moves = Math.hypot(mean(asLevels), Math.sqrt(variance(asLevels))) > 0.001;
  return evidence > DECISIVE && moves ? ["levels"] : ["levels", "factors"];
}

/** The kinds that the numbers allow. NaN is passed over, and so are a few faults, which get their own errors. */
function possibleKinds(paths: readonly Float64Array[]): ValueKind[] {
  const values = nonZeroValues(paths);
  if (values.length === 0) return ["returns", "log-returns"];
  const size = median(values.map(Math.abs));
  const negativeShare = values.filter((value) => value < 0).length / values.length;
  const start = median(paths.map((path) => path[0]));
  const startsAsIndex = start >= 1 && (start % 100 === 0 || hasCommonStart(paths));
  if (!startsAsIndex && size < 20 && negativeShare > (size < 0.3 ? 0 : 0.2)) return ["returns", "log-returns"];
  if (size < 0.3 && !(start > 0.5)) return ["levels", "factors", "returns", "log-returns"];
  return size < 0.7 || size > 1.4 ? ["levels"] : levelsOrFactors(paths);
}

export interface KindQuestion {
  readonly path: string;
  /** Some of the series, each in order of time. */
  readonly paths: readonly Float64Array[];
  /** The values' name, or "". */
  readonly name: string;
  /** Whether they are written with % signs. */
  readonly hasPercentSigns: boolean;
  /** The user's answer, and the flag or key that gives it. */
  readonly given: ValueKind | undefined;
  readonly optionName: string;
}

function refusePercentages({ path, paths, optionName }: KindQuestion): void {
  const values = nonZeroValues(paths);
  const size = median(values.map(Math.abs));
  if (!(size > WILDEST_VOLATILITY)) return;
  const percent = `If they are percentages, set ${optionName} percent, or log-percent for log returns.`;
  const advice = values.some((value) => value < 0) ? percent : `Are they levels or factors? ${percent}`;
  throw new InputError(`${path}: a typical value is ${size}, which is too large for a monthly return. ${advice}`);
}

/** A spreadsheet keeps fractions under such a name too, but they are smaller. */
function isNamedPercent({ name, paths, hasPercentSigns }: KindQuestion): boolean {
  return /%|pct|per ?cent/i.test(name) && !hasPercentSigns && median(nonZeroValues(paths).map(Math.abs)) > 0.06;
}

function stepsOf(paths: readonly Float64Array[]): number[] {
  return paths.flatMap((path) => Array.from(path.subarray(1), (value, at) => value - path[at]));
}

/** Whether each value lies nearer to the one before it than independent ones would. */
function wanders(paths: readonly Float64Array[]): boolean {
  const steps = stepsOf(paths);
  return !(variance(steps.filter(Number.isFinite)) > variance(nonZeroValues(paths)));
}

function hasCommonStart(paths: readonly Float64Array[]): boolean {
  return paths.length > 1 && paths.every(([start]) => start === paths[0][0]);
}

function isNamedLogarithm({ name, paths }: KindQuestion): boolean {
  return LOGARITHM.some((pattern) => pattern.test(name)) && !NOT_A_LEVEL.test(keyOf(name)) && wanders(paths);
}

/** The round number of which a start such as 4.60517 is the logarithm, if there is one. */
function roundAntilog(start: number): number | null {
  const level = Number(Math.exp(start).toPrecision(2));
  const isLong = Math.abs(start * 1000 - Math.round(start * 1000)) > 0.01;
  return start > 2 && start < 14 && isLong && Math.abs(Math.log(level) - start) < 3e-5 ? level : null;
}

/** Something that the values seem to be, which none of the kinds covers. */
interface OtherKind {
  /** Such as "they look like …". */
  readonly sign: string;
  readonly remedy: string;
  readonly isYields?: boolean;
}

/** The logarithms of an index, read as levels, make a fund near 5 or 10 that is calm and earns next to nothing. */
function couldBeLogarithms(paths: readonly Float64Array[]): boolean {
  const [[start]] = paths;
  if (Number.isInteger(start) || !(start > 2 && start < 14)) return false;
  const moves = paths.flatMap((path) => Array.from(path.subarray(1), (value, at) => Math.log(value / path[at])));
  const sd = Math.sqrt(variance(moves));
  const isInRange = nonZeroValues(paths).every((value) => value > 2 && value < 14);
  return (
    isInRange &&
    moves.length >= 12 &&
    sd > 0.001 &&
    sd < 0.015 &&
    Math.abs(mean(moves)) < 0.0015 + (2 * sd) / Math.sqrt(moves.length)
  );
}

/** A bond fund quoted near 10 is as calm as logarithms are. As logarithms, its steps would mostly be a wild index's. */
function isQuotedFund(key: string, paths: readonly Float64Array[]): boolean {
  const steps = stepsOf(paths);
  return /adjclose|^nav|nav$/.test(key) || (/close|price/.test(key) && Math.sqrt(variance(steps)) > 0.065);
}

function findOtherKind({ paths, name, optionName }: KindQuestion, possible: readonly ValueKind[]): OtherKind | null {
  const key = keyOf(name);
  const [start] = paths[0];
  if (/log(10|2)(?!\d)/.test(key))
    return { sign: "their name says that they are logarithms to another base than e", remedy: "Turn them into levels" };
  if (roundAntilog(start) !== null) {
    return {
      sign: `they start at ${start}, which is the logarithm of ${roundAntilog(start)}`,
      remedy: `Set ${optionName} log-levels`,
    };
  }
  // Prices are quoted to a few decimals, and logarithms to many.
  if (/\.\d{5}/.test(String(start)) && couldBeLogarithms(paths) && !isQuotedFund(key, paths))
    return {
      sign: `they stay near ${start} and hardly move, like the logarithms of an index`,
      remedy: `Set ${optionName} log-levels`,
    };
  if (hasCommonStart(paths) && Math.abs(start) > 0.01 && Math.abs(start) < 0.2 && wanders(paths)) {
    return {
      sign: `they all start at ${start} and wander from there, like yields`,
      remedy: "Name a fund's file",
      isYields: true,
    };
  }
  if (CUMULATIVE_RETURN.test(key)) {
    const isLog = /log|lnret/.test(key);
    // Cumulative factors, which start near 1, often go by the name of cumulative returns.
    if (isLog || possible.includes("returns") || !(median(paths.map((path) => path[0])) > 0.5)) {
      return {
        sign: `their name says that they are cumulative ${isLog ? "log " : ""}returns`,
        remedy: isLog
          ? `Turn them into levels with exp(value), as ${optionName} log-levels does`
          : "Turn them into levels with 1 + value",
      };
    }
  }
  const size = median(nonZeroValues(paths));
  if (!(size >= 70 && size <= 140) || levelsOrFactors(paths).includes("levels")) return null;
  return {
    sign: "they scatter around 100 and do not wander, like monthly growth factors times 100",
    remedy: "Divide them by 100",
  };
}

/** The kinds that only a name or the user can give. */
function statedKind(question: KindQuestion, notes: Set<string>): ValueKind | null {
  const { path, paths, given, optionName, hasPercentSigns } = question;
  const isLog = isNamedLogarithm(question) && !/log(10|2)/.test(keyOf(question.name));
  if (isLog && given !== undefined && given !== "log-levels")
    notes.add(doubt(`The name of the values says that they are logarithms, which ${optionName} log-levels reads.`));
  const kind = given ?? (isLog ? "log-levels" : null);
  if (kind !== "log-levels" && kind !== "percent" && kind !== "log-percent") return null;
  if (kind !== "log-levels") {
    const plain = `${optionName} ${kind === "percent" ? "returns" : "log-returns"}`;
    if (hasPercentSigns)
      throw new InputError(`${path}: the values have % signs, which already divide by 100. Set ${plain}.`);
    const values = nonZeroValues(paths);
    if (median(values.map(Math.abs)) < 0.1 && values.filter((value) => value < 0).length > values.length / 5)
      notes.add(doubt(`The values are small for percentages. If they are fractions, set ${plain}.`));
  }
  notes.add(`The values are ${WORDS[kind]}, ${given ? `as ${optionName} says` : "going by their name"}.`);
  return kind;
}

/** Decides what the values are, and adds a note that says why. Where that is open, the error names the choices. */
export function decideKind(question: KindQuestion, notes: Set<string>): ValueKind {
  const stated = statedKind(question, notes);
  if (stated) return stated;
  const { path, given, optionName } = question;
  const key = keyOf(question.name);
  const possible = possibleKinds(question.paths);
  const other = findOtherKind(question, possible);
  // No index is quoted near 0.03, whatever is said of it.
  if (other && (!given || (given === "levels" && other.isYields))) {
    const advice = given
      ? `${other.remedy}.`
      : `${other.remedy}, or if that is not so, say what they are with ${optionName}.`;
    throw new InputError(`${path}: the values cannot be used: ${other.sign}. ${advice}`);
  }
  const named = NAMED_KINDS.find(([pattern, kind]) => pattern.test(key) && possible.includes(kind))?.[1];
  const kind = given ?? (possible.length === 1 ? possible[0] : named);
  if (kind === "returns" || kind === "log-returns" || (!kind && possible[0] === "returns")) refusePercentages(question);
  if (!kind) {
    const [kinds, answers] = [possible.map((each) => WORDS[each]), possible.map((each) => `${optionName} ${each}`)];
    throw new InputError(`${path}: the values could be ${kinds.join(", or ")}. Say which: ${answers.join(" or ")}.`);
  }
  const [[start]] = question.paths;
  if (!given && couldBeLogarithms(question.paths))
    notes.add(
      doubt(`The values stay near ${start} and hardly move. If they are logarithms, set ${optionName} log-levels.`),
    );
  if ((kind === "returns" || kind === "log-returns") && isNamedPercent(question))
    notes.add(
      doubt(
        `The name of the values says that they are percentages, which ${optionName} ${kind === "returns" ? "percent" : "log-percent"} reads.`,
      ),
    );
  const reason = given ? `as ${optionName} says` : `going by ${possible.length === 1 ? "the numbers" : "their name"}`;
  const sign = other?.sign ?? (possible.includes(kind) ? null : `they look like ${WORDS[possible[0]]}`);
  notes.add(`The values are ${WORDS[kind]}, ${reason}.${sign ? ` Check this: ${sign}.` : ""}`);
  return kind;
}

/** What is wrong with a value of a kind, to follow "… is <value>, but", or null if nothing is. */
export function faultIn(value: number, kind: ValueKind): string | null {
  if (kind === "log-returns" || kind === "log-percent")
    return Math.abs(logReturn(value, 0, kind)) < WILDEST_LOG_RETURN ? null : "is too large for a monthly log return.";
  if (kind === "log-levels")
    return Math.abs(value) < 2 * WILDEST_LOG_RETURN ? null : "is too large for the logarithm of a level.";
  if (kind === "percent") return value > -100 ? null : "a simple return must be above -100%.";
  if (kind === "returns")
    return value > -1 ? null : "a simple return must be above -1, that is -100%. Are the values percentages?";
  return value > 0 ? null : `${kind === "levels" ? "an index level" : "a growth factor"} must be above zero.`;
}

export function isLevel(kind: ValueKind): boolean {
  return kind === "levels" || kind === "log-levels";
}

/** The log return that ends at a sound `value`. Only levels and their logarithms use the one before. */
export function logReturn(value: number, previous: number, kind: ValueKind): number {
  if (kind === "levels") {
    const ratio = value / previous;
    return ratio > 0 && ratio < Number.POSITIVE_INFINITY ? Math.log(ratio) : Math.log(value) - Math.log(previous);
  }
  if (kind === "log-levels") return value - previous;
  if (kind === "percent") return Math.log1p(value / 100);
  if (kind === "log-percent") return value / 100;
  return kind === "factors" ? Math.log(value) : kind === "returns" ? Math.log1p(value) : value;
}
