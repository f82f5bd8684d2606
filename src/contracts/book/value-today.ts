// Today's value of many policies, spread across the workers.
import { inBatches, type Workers } from "../../compute/batches.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { indexNames, type LoadedMarket } from "../../markets/book-market.js";
import { range } from "../../math/moments.js";
import type { StreamKey } from "../../math/random.js";
import type { Estimate } from "../../risk/estimate.js";
import { addDraw, addTally, emptyTally, meanOf, type Tally } from "../../risk/tally.js";
import { requireFiniteValues } from "../finite.js";
import type { Basis } from "./basis.js";
import type { PolicyRow } from "./policy.js";
import { figureCount, type GivenPaths, MOST_JOB_BATCHES, MOST_JOB_PATHS, valueJob } from "./value-job.js";
import { SLOTS } from "./valuer.js";

export interface ValueRequest {
  readonly market: LoadedMarket;
  readonly basis: Basis;
  /** They must all be in force. */
  readonly rows: readonly Pick<PolicyRow, "product" | "policy">[];
  readonly stream: StreamKey;
  /** How many to draw, a multiple of 8, or the paths themselves. */
  readonly paths: number | GivenPaths;
  readonly greeks: boolean;
  readonly isRough?: boolean;
}

/** One of the FIGUREs. */
export type Figures = (figure: number) => Estimate;

export interface BookValues {
  byRow(row: number): Figures;
  /** In the order of their names. */
  readonly byProduct: ReadonlyMap<string, Figures>;
  readonly total: Figures;
}

/** A batch shares its paths. More batches average more of the total's error away, and each costs its own draws. */
const BATCHES = { wanted: 16, leastSize: 16 };
const WANTED_JOBS = 32;
/** Keeps a job to about a second. */
const JOB_POLICY_PATHS = 2 ** 21;

function slicePaths(paths: number | GivenPaths, first: number, end: number): number | GivenPaths {
  if (typeof paths === "number") return end - first;
  const width = paths.growth.length / paths.count;
  return { count: end - first, months: paths.months, growth: paths.growth.slice(first * width, end * width) };
}

/** The same request gives the same draws, whatever the policies' fees. */
export async function valueToday(workers: Workers, request: ValueRequest): Promise<BookValues> {
  const { market, basis, rows, stream, paths, greeks, isRough = false } = request;
  const products = [...new Set(rows.map(({ product }) => product))].sort();
  const productOf = Int32Array.from(rows, ({ product }) => products.indexOf(product));
  // A batch's paths are as long as its longest policy, so policies of like terms go together.
  const order = range(0, rows.length).sort(
    (a, b) => productOf[a] - productOf[b] || rows[a].policy.end - rows[b].policy.end || a - b,
  );
  const batchSize = Math.min(SLOTS, Math.max(BATCHES.leastSize, Math.ceil(rows.length / BATCHES.wanted)));
  const partSize = batchSize * Math.min(MOST_JOB_BATCHES, Math.ceil(rows.length / batchSize / WANTED_JOBS));
  const parts = Math.ceil(rows.length / partSize);
  const count = typeof paths === "number" ? paths : paths.count;
  const wanted = Math.min(MOST_JOB_PATHS, JOB_POLICY_PATHS / partSize, Math.max(1024, (count * parts) / WANTED_JOBS));
  const chunk = BLOCK_PATHS * Math.floor(wanted / BLOCK_PATHS);

  const figures = figureCount(indexNames(market).length, greeks);
  const width = (products.length + 1) * figures;
  const sums = emptyTally(width);
  const batches: Tally[] = [];
  let draws: Float64Array[] = [];
  const membersOf = (task: number): Int32Array =>
    order.subarray((task % parts) * partSize, ((task % parts) + 1) * partSize);
  await inBatches(
    workers,
    parts * Math.ceil(count / chunk),
    { most: 1 },
    (task) => {
      const members = membersOf(task);
      const first = Math.floor(task / parts) * chunk;
      return workers.executor.run(valueJob, {
        ...{ market, basis, batchSize, greeks, isRough },
        policies: Array.from(members, (row) => rows[row].policy),
        groups: Array.from(members, (row) => productOf[row] - productOf[members[0]]),
        stream: [...stream, task],
        paths: slicePaths(paths, first, Math.min(first + chunk, count)),
      });
    },
    (output, task) => {
      requireFiniteValues(output.totals);
      const part = task % parts;
      output.tallies.forEach((tally, place) => {
        const batch = (part * partSize) / batchSize + place;
        batches[batch] ??= emptyTally(tally.means.length);
        addTally(batches[batch], tally);
      });
      // One draw of every batch, added up, is a draw of the total, whether or not the batches share their paths.
      if (part === 0) draws = Array.from({ length: output.draws }, () => new Float64Array(width));
      const [own, offset] = [output.totals.length / output.draws, productOf[membersOf(task)[0]] * figures];
      draws.forEach((draw, place) => {
        for (let at = 0; at < own; at++) {
          draw[offset + at] += output.totals[place * own + at];
          draw[width - figures + (at % figures)] += output.totals[place * own + at];
        }
        if (part === parts - 1) addDraw(sums, draw);
      });
    },
  );

  const places = new Int32Array(rows.length);
  for (const [place, row] of order.entries()) places[row] = place;
  const figuresIn =
    (tally: Tally, group: number): Figures =>
    (figure) =>
      meanOf(tally, group * figures + figure);
  return {
    byRow: (row) => figuresIn(batches[Math.floor(places[row] / batchSize)], places[row] % batchSize),
    byProduct: new Map(products.map((product, group) => [product, figuresIn(sums, group)])),
    total: figuresIn(sums, products.length),
  };
}
