// A stratified sample of a book. Within each product, policies of like liability form a stratum, and two stand for it.
import type { Workers } from "../compute/batches.js";
import { InputError } from "../input/error.js";
import { mean, range } from "../math/moments.js";
import { RandomStream } from "../math/random.js";
import { chooseRepresentatives } from "./outer.js";
import { type Portfolio, simulateMembers } from "./simulate.js";

/** How many perturbations of the total measure its sampling error. */
export const REPLICATES = 64;
const PILOT_PATHS = 64;

export interface Sampled {
  /** How many policies it stands for. */
  readonly weight: number;
  /** Summed over the sample with these weights, any figure has mean 0 and the sampling variance of its total. */
  readonly contrasts: Float64Array;
}

/** A rough liability of every member, on a few common paths from a middling scenario. */
export async function pilotLiabilities(
  workers: Workers,
  book: Portfolio,
): Promise<{ pilot: Float64Array; pathSteps: number }> {
  const rows = chooseRepresentatives(book.returns, 3).subarray(1, 2);
  const pilot = new Float64Array(book.members.length);
  const plan = { rows, innerPaths: PILOT_PATHS, stage: "pilot", groups: "common" } as const;
  const pathSteps = await simulateMembers(workers, book, range(0, pilot.length), plan, (member, [liability]) => {
    pilot[member] = liability;
  });
  return { pilot, pathSteps };
}

function totalOf(members: Int32Array, sizes: Float64Array): number {
  return members.reduce((sum, member) => sum + sizes[member], 0);
}

/** Each product's share of the sample: two policies, and the rest in proportion to its size. */
function allocate(products: readonly Int32Array[], sizes: Float64Array, count: number): number[] {
  const totals = products.map((members) => totalOf(members, sizes));
  const shares = products.map(({ length }) => Math.min(2, length));
  const least = shares.reduce((sum, share) => sum + share);
  if (count < least)
    throw new InputError(`--sample is ${count}, but must be at least ${least}, to take two policies of each product.`);
  const claim = (product: number): number =>
    shares[product] < products[product].length ? totals[product] / shares[product] : -1;
  for (let given = least; given < count; given++) {
    shares[shares.reduce((best, _, product) => (claim(product) > claim(best) ? product : best), 0)]++;
  }
  return shares;
}

/** Cuts members into runs of about equal size, with two to draw from each, and three from the last if `count` is odd. */
function* stratify(
  members: Int32Array,
  sizes: Float64Array,
  count: number,
): Generator<[stratum: Int32Array, drawn: number]> {
  let [start, size, left] = [0, totalOf(members, sizes), count];
  for (; left > 3; left -= 2) {
    let [end, taken] = [start, 0];
    const lastEnd = members.length - (left - 2);
    while (end < start + 2 || (end < lastEnd && taken < (2 * size) / left)) taken += sizes[members[end++]];
    yield [members.subarray(start, end), 2];
    [start, size] = [end, size - taken];
  }
  yield [members.subarray(start), left];
}

/** Draws `count` members. `products` lists each product's, and `sizes` say how much each could differ from its like. */
export function drawSample(
  products: readonly Int32Array[],
  pilot: Float64Array,
  sizes: Float64Array,
  count: number,
  seed: number,
): Map<number, Sampled> {
  const stream = new RandomStream([seed, "sample"]);
  const shares = allocate(products, sizes, count);
  const sample = new Map<number, Sampled>();
  products.forEach((members, product) => {
    const ranked = members.slice().sort((a, b) => pilot[a] - pilot[b] || a - b);
    for (const [stratum, drawn] of stratify(ranked, sizes, shares[product])) {
      const weight = stratum.length / drawn;
      const scale = weight * Math.sqrt(((1 - 1 / weight) * drawn) / Math.max(1, drawn - 1));
      const signs = Array.from({ length: REPLICATES }, () =>
        Array.from({ length: drawn }, () => (stream.uniform() < 0.5 ? -1 : 1)),
      );
      stream
        .permutation(stratum.length)
        .subarray(0, drawn)
        .forEach((place, pick) => {
          sample.set(stratum[place], {
            weight,
            contrasts: Float64Array.from(signs, (row) => scale * (row[pick] - mean(row))),
          });
        });
    }
  });
  return sample;
}
