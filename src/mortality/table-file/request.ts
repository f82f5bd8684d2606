import { type Choice, choose } from "../../io/table/columns.js";
import { type Sex, sexOf, wordsOf } from "../sex.js";

/** A file of rates by age, and what the user said about it. */
export interface RatesRequest {
  readonly path: string;
  /** Death probabilities, or the shares by which they fall each year. */
  readonly content: "q" | "improvement";
  readonly column: string | undefined;
  readonly sheet: string | undefined;
  /** Whose rates are wanted, where that is known. */
  readonly sex: Sex | undefined;
  /** The path of the keys, such as "mortality". */
  readonly section: string;
  /** Called if the rates that it gets are named as the other sex's, and nothing chose them. */
  readonly onOtherSex?: (sign: string) => void;
  readonly notes: Set<string>;
}

/** The one of a file's tables that `column` names, in whole or by some of its words. Of two sexes, the wanted one. */
export function chooseRates<Option extends Choice>(
  { path, column, sex, section }: RatesRequest,
  choices: readonly Option[],
): Option {
  const exact = choices.filter(({ name }) => name === column?.trim());
  if (exact.length === 1) return exact[0];
  const has = (name: string, word: string): boolean =>
    wordsOf(name).includes(word) || (sexOf(word) !== undefined && sexOf(word) === sexOf(name));
  const words = wordsOf(column ?? "");
  const isNumber = Number(column) >= 1 && choices.some(({ index }) => index === Number(column) - 1);
  const named = isNumber ? [] : choices.filter(({ name }) => words.every((word) => has(name, word)));
  const own = named.length > 1 && sex ? named.filter(({ name }) => sexOf(name) === sex) : named;
  if (own.length === 1) return own[0];
  return choose(path, own.length > 1 ? own : choices, own.length > 1 ? undefined : column, `${section}.column`);
}
