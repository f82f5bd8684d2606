// The job that values policies today, each batch of them on paths of its own.
import { z } from "zod";
import { defineJob, streamKeySchema, typedArray } from "../../compute/job.js";
import { BLOCK_PATHS, LANES, MAX_MONTHS } from "../../kernels/inner.js";
import type { PathBlock } from "../../kernels/policy/paths.js";
import { loadedMarketSchema, makeBookMarket } from "../../markets/book-market.js";
import type { LogBond } from "../../markets/market-path.js";
import { RandomStream } from "../../math/random.js";
import { addDraw, emptyTally } from "../../risk/tally.js";
import { basisSchema } from "./basis.js";
import { policySchema } from "./policy.js";
import { scheduleOf } from "./schedule.js";
import { initialState } from "./step.js";
import { EVERY_MONTH, PolicyValuer, RESULT, SLOTS } from "./valuer.js";

export const MOST_JOB_BATCHES = 16;
export const MOST_JOB_PATHS = 8192;

/** A valuation's figures, in order: the rows of a walk's results, after the net value. */
export const FIGURE = {
  net: 0,
  claims: 1 + RESULT.claims,
  fees: 1 + RESULT.fees,
  rho: 1 + RESULT.rho,
  deltas: 1 + RESULT.deltas,
};

export function figureCount(indices: number, greeks: boolean): number {
  return greeks ? FIGURE.deltas + indices : FIGURE.rho;
}

/** The user's own risk-neutral paths: discounted growth factors by path, index and month. */
export interface GivenPaths {
  readonly count: number;
  readonly months: number;
  readonly growth: Float32Array;
}

/** Puts the paths from `first` on in the block. Where they run out, the last one is repeated. */
export function fillGiven(
  block: PathBlock,
  { count, months: width, growth }: GivenPaths,
  first: number,
  months: number,
): void {
  for (let path = 0; path < BLOCK_PATHS; path++) {
    for (let index = 0; index < block.indices; index++) {
      const from = (Math.min(first + path, count - 1) * block.indices + index) * width;
      const to = block.place(index, 1, path);
      for (let month = 0; month < months; month++) block.growth[to + month * BLOCK_PATHS] = growth[from + month];
    }
  }
}

/** Where a batch's walks go. */
interface Sheet {
  /** For each draw of a block of paths, every policy's figures. */
  readonly block: readonly Float64Array[];
  /** By draw, group and figure. A draw takes `width` places. */
  readonly totals: Float64Array;
  readonly figures: number;
  readonly width: number;
  /** How far a path lies from the other of its draw. */
  readonly partner: number;
}

/** Puts `count` policies' figures in the block from `at`, and adds them to the totals from `group`. */
function takeWalk(sheet: Sheet, results: Float32Array, draws: number, count: number, at: number, group: number): void {
  const { block, totals, figures, width, partner } = sheet;
  for (let draw = 0; draw < draws; draw++) {
    const own = block[draw];
    const total = group + draw * width;
    for (let figure = 1, place = draw; figure < figures; figure++, place += BLOCK_PATHS) {
      const value = (count / 2) * (results[place] + results[place + partner]);
      own[at + figure] = value;
      totals[total + figure] += value;
    }
    const net = own[at + FIGURE.claims] - own[at + FIGURE.fees];
    own[at + FIGURE.net] = net;
    totals[total + FIGURE.net] += net;
  }
}

export const valueJob = defineJob({
  name: "book.value",
  input: z
    .object({
      market: loadedMarketSchema,
      basis: basisSchema,
      policies: z
        .array(policySchema.refine(({ end }) => end > 0))
        .min(1)
        .max(MOST_JOB_BATCHES * SLOTS),
      /** For each policy, which of the job's totals it adds to. */
      groups: z.array(z.int().min(0).max(100)),
      batchSize: z.int().min(1).max(SLOTS),
      /** A batch's place in the job completes its stream's key. */
      stream: streamKeySchema,
      paths: z.union([
        z.object({
          count: z.int().min(1).max(MOST_JOB_PATHS),
          months: z.int().max(MAX_MONTHS),
          growth: typedArray<Float32Array>(Float32Array),
        }),
        z.int().min(1).max(MOST_JOB_PATHS).multipleOf(BLOCK_PATHS),
      ]),
      greeks: z.boolean(),
      /** Whether one month at random may stand for a year's deaths and fees. */
      isRough: z.boolean(),
    })
    .refine(({ policies, groups }) => groups.length === policies.length),
  /**
   * A draw is an antithetic pair, or one given path. Gives a tally of each batch's figures, policy after policy, and the
   * totals by draw, group and figure.
   */
  run({ market: settings, basis, policies, groups, batchSize, stream, paths, greeks, isRough }) {
    const market = makeBookMarket(settings);
    const valuer = new PolicyValuer(market, basis);
    const { results } = valuer;
    const given = typeof paths === "number" ? null : paths;
    const [perBlock, draws] = typeof paths === "number" ? [LANES, paths / 2] : [BLOCK_PATHS, paths.count];
    const figures = figureCount(market.indices.length, greeks);
    const width = (Math.max(...groups) + 1) * figures;
    const totals = new Float64Array(draws * width);
    const today: LogBond = (_, months) => market.curve[months];
    valuer.setCurve(0, MAX_MONTHS, today);

    const tallies = Array.from({ length: Math.ceil(policies.length / batchSize) }, (_, place) => {
      const start = place * batchSize;
      const batch = policies.slice(start, start + batchSize);
      const ends = batch.map((policy, slot) => {
        const end = valuer.setSchedule(slot, scheduleOf(policy, basis));
        valuer.setState(slot, initialState(policy, basis), 0, today);
        valuer.plan(slot, 0, EVERY_MONTH);
        return end;
      });
      const months = Math.max(...ends);
      const tally = emptyTally(batch.length * figures);
      const block = Array.from({ length: perBlock }, () => new Float64Array(batch.length * figures));
      const sheet = { block, totals, figures, width, partner: given ? 0 : LANES };
      const counts = Float64Array.from(batch, ({ count }) => count);
      const picks = new RandomStream([...stream, place, "months"]);
      valuer.paths.start([...stream, place]);
      for (let first = 0; first < draws; first += perBlock) {
        if (given) fillGiven(valuer.paths, given, first, months);
        else valuer.paths.simulate(months, market.firstState);
        valuer.paths.compound(months);
        const used = Math.min(perBlock, draws - first);
        for (let slot = 0; slot < batch.length; slot++) {
          if (isRough) valuer.plan(slot, 0, picks.uniform());
          valuer.walk(slot, greeks);
          const group = first * width + groups[start + slot] * figures;
          takeWalk(sheet, results, used, counts[slot], slot * figures, group);
        }
        for (let draw = 0; draw < used; draw++) addDraw(tally, block[draw]);
      }
      return tally;
    });
    return { tallies, totals, draws };
  },
});

export const jobs = [valueJob];
