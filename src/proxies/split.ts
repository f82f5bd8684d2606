import { RandomStream } from "../math/random.js";

/** Rows of the dataset, each part in rising order. */
export interface Split {
  readonly train: Int32Array;
  readonly validation: Int32Array;
  readonly test: Int32Array;
}

const VALIDATION_SHARE = 0.094;
const TEST_SHARE = 0.06;

/** The paper's 84.6 / 9.4 / 6% split. It is random, because a user's file may be sorted by outcome. */
export function splitRows(count: number, seed: number): Split {
  const order = new RandomStream([seed, "split"]).permutation(count);
  const testStart = count - Math.max(1, Math.round(count * TEST_SHARE));
  const validationStart = testStart - Math.max(1, Math.round(count * VALIDATION_SHARE));
  return {
    train: order.slice(0, validationStart).sort(),
    validation: order.slice(validationStart, testStart).sort(),
    test: order.slice(testStart).sort(),
  };
}

/** Splits whose test parts hold each row once. */
export function foldSplits(count: number, folds: number, seed: number): Split[] {
  const order = new RandomStream([seed, "folds"]).permutation(count);
  return Array.from({ length: Math.min(folds, count) }, (_, fold) => {
    const rest = order.filter((_, place) => place % folds !== fold);
    const validationEnd = Math.max(1, Math.round(rest.length * VALIDATION_SHARE));
    return {
      train: rest.slice(validationEnd).sort(),
      validation: rest.slice(0, validationEnd).sort(),
      test: order.filter((_, place) => place % folds === fold).sort(),
    };
  });
}

/** At most `size` random rows in rising order, on which to measure the labels' noise. */
export function pilotRows(count: number, size: number, seed: number): Int32Array {
  return new RandomStream([seed, "pilot"]).permutation(count).slice(0, size).sort();
}

/** The name of the part that each row is in. */
export function partNames(split: Split): string[] {
  const names = new Array<string>(split.train.length + split.validation.length + split.test.length).fill("train");
  for (const part of ["validation", "test"] as const) for (const row of split[part]) names[row] = part;
  return names;
}
