// A policy's inner simulation along an outer scenario: what to hold at each hedge date, and what is owed at the horizon.
import type { Policy } from "../../contracts/book/policy.js";
import type { Schedule } from "../../contracts/book/schedule.js";
import type { PolicyState } from "../../contracts/book/step.js";
import { EVERY_MONTH, PolicyValuer, RESULT } from "../../contracts/book/valuer.js";
import { BLOCK_PATHS, LANES, type Sampling } from "../../kernels/inner.js";
import type { BookMarket } from "../../markets/book-market.js";
import { RandomStream, type StreamKey } from "../../math/random.js";
import type { Outer } from "./outer.js";
import { project } from "./projection.js";
import { outlasts, type Setup } from "./setup.js";

/** The golden ratio's step spreads successive blocks' uniform draws evenly. */
const STEP = 0.6180339887498949;

/**
 * Inner paths stop where the holder is this unlikely to be alive. Beyond the first lies about 10⁻⁴ of a lifetime
 * benefit, which a hedge can do without. A liability at a horizon is itself a loss, and so needs the second.
 */
const LEAST_SURVIVAL = { hedged: 2e-3, owed: 1e-4 };

/**
 * Dates that share their paths share their error, which the indices' real-world drift then adds up. So the paths are drawn
 * afresh every so many months, while most of a policy's term is still to come.
 */
const RENEWAL = { months: 60, last: 180 };

/** One block of a policy's paths, on its way through the hedge dates. */
interface Block extends Pick<Policy, "count" | "holdings"> {
  readonly slot: number;
  readonly isShared: boolean;
  /** Uniform draws, for the months that it probes and for the regime that it starts in. */
  readonly pick: number;
  readonly lot: number;
  /** How many of its paths count. */
  readonly used: number;
  /** The next hedge date, and the month in which its paths are next drawn. */
  date: number;
  renewal: number;
}

/** Making one sets this thread's kernel, so only the latest may be used. */
export class InnerSimulation {
  private readonly valuer: PolicyValuer;
  private outer!: Outer;
  private stream!: RandomStream;
  /** The month up to which each date's curve is set. */
  private curvesReach = 0;
  /** The last month of the policy in each slot. */
  private readonly ends: number[] = [];
  /** Each index's delta, and then ∂V/∂x. */
  readonly greekCount: number;
  /** What `hedge` found, by date, Greek and pair of paths: sums over the paths, for all that are in force. */
  readonly greeks: Float64Array;

  constructor(
    private readonly setup: Setup,
    private readonly market: BookMarket,
    private readonly isRough: boolean,
  ) {
    this.valuer = new PolicyValuer(market, setup.basis, market.rates.loadings);
    this.greekCount = market.indices.length + 1;
    this.greeks = this.valuer.greeks;
  }

  start(outer: Outer, key: StreamKey): void {
    this.outer = outer;
    this.stream = new RandomStream([...key, "picks"]);
    this.valuer.paths.start(key);
    this.curvesReach = 0;
  }

  /** Puts a policy in one of the kernel's slots. */
  hold(slot: number, schedule: Schedule): void {
    const { months, hedge } = this.setup;
    const { outer } = this;
    const end = this.valuer.setSchedule(
      slot,
      schedule,
      LEAST_SURVIVAL[outlasts(schedule.policy, this.setup) ? "owed" : "hedged"],
    );
    const reach = this.curvesReach;
    this.ends[slot] = end;
    if (end <= reach) return;
    for (let date = 0; hedge.instruments.length > 0 && date < Math.min(months, end); date += hedge.everyMonths)
      this.valuer.setCurve(date, end - date, outer.bondsAt(date), reach > date ? reach - date + 1 : 0);
    if (months < end) this.valuer.setCurve(months, end - months, outer.bondsAt(months));
    this.curvesReach = end;
  }

  /** Draws a block's paths for the rest of a policy's term, from each regime. */
  private renew(months: number, holdings: readonly number[]): void {
    const { paths } = this.valuer;
    paths.draw(months);
    for (let bank = 0; bank < (this.market.hasRegimes ? 2 : 1); bank++) {
      paths.grow(months, bank, bank > 0);
      paths.compound(months, bank, holdings);
    }
  }

  /** Adds a block's Greeks at one hedge date. */
  private walk(block: Block, state: PolicyState, month: number): void {
    const { valuer } = this;
    const { slot, isShared, holdings } = block;
    const { regimes } = this.outer;
    const ahead = this.ends[slot] - month;
    if (ahead <= 0) return;
    // Where the regime is only filtered, a block starts in each with its chance.
    const bank = block.lot < regimes[month] ? 1 : 0;
    if (!isShared) {
      valuer.paths.simulate(ahead, regimes[month]);
      valuer.paths.compound(ahead, bank, holdings);
    } else if (month >= block.renewal) {
      this.renew(ahead, holdings);
      block.renewal = month + (month < RENEWAL.last ? RENEWAL.months : ahead);
    }
    valuer.setState(slot, state, month, this.outer.bondsAt(month));
    valuer.plan(slot, month, !this.isRough ? EVERY_MONTH : isShared ? block.pick : this.stream.uniform());
    valuer.walk(slot, true, bank);
    valuer.addGreeks(block.date++, block.count * state.staying, block.used);
  }

  /** Fills `greeks` for the policy in a slot, on paths of its own. It projects the policy into `flows` as it goes. */
  hedge(
    slot: number,
    schedule: Schedule,
    innerPaths: number,
    sampling: Sampling,
    flows: Float64Array,
  ): { dates: number; state: PolicyState } {
    const { setup, stream } = this;
    const { count, holdings } = schedule.policy;
    const dates = Math.ceil(Math.min(this.ends[slot], setup.months) / setup.hedge.everyMonths);
    const isShared = sampling === "shared";
    let [pick, lot] = [stream.uniform(), stream.uniform()];
    this.greeks.fill(0, 0, dates * this.greekCount * LANES);
    for (let left = innerPaths; ; left -= BLOCK_PATHS) {
      [pick, lot] = [(pick + STEP) % 1, (lot + STEP * STEP * STEP) % 1];
      const block = {
        slot,
        count,
        holdings,
        isShared,
        pick,
        lot,
        used: Math.min(left, BLOCK_PATHS),
        date: 0,
        renewal: 0,
      };
      const state = project(setup, schedule, this.outer.path, flows, (now, month) => this.walk(block, now, month));
      if (left <= BLOCK_PATHS) return { dates, state };
    }
  }

  /**
   * The discounted liability at the horizon of the policy in each of the first slots, given its state there, by slot and
   * pair of paths. The policies share these paths.
   */
  owed(schedules: readonly Schedule[], states: readonly PolicyState[], blocks: number): Float64Array {
    const { valuer, ends, stream } = this;
    const { months } = this.setup;
    const { path, regimes } = this.outer;
    const owed = new Float64Array(states.length * LANES);
    const slots = [...states.keys()].filter(
      (slot) => outlasts(schedules[slot].policy, this.setup) && ends[slot] > months,
    );
    const ahead = Math.max(0, ...slots.map((slot) => ends[slot] - months));
    const funds = [...new Set(slots.flatMap((slot) => schedules[slot].policy.holdings))];
    for (const slot of slots) valuer.setState(slot, states[slot], months, this.outer.bondsAt(months));
    for (let block = 0; ahead > 0 && block < blocks; block++) {
      valuer.paths.simulate(ahead, regimes[months]);
      valuer.paths.compound(ahead, 0, funds);
      for (const slot of slots) {
        const share = (path.discounts[months] * schedules[slot].policy.count * states[slot].staying) / (2 * blocks);
        valuer.plan(slot, months, this.isRough ? stream.uniform() : EVERY_MONTH);
        valuer.walk(slot, false);
        for (let place = 0; place < BLOCK_PATHS; place++) {
          const net =
            valuer.results[RESULT.claims * BLOCK_PATHS + place] - valuer.results[RESULT.fees * BLOCK_PATHS + place];
          owed[slot * LANES + (place % LANES)] += share * net;
        }
      }
    }
    return owed;
  }
}
