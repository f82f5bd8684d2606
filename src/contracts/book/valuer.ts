// Hands schedules and states to the policy kernel. assembly/policy/layout.ts describes each field.
import { BLOCK_PATHS, LANES, MAX_MONTHS } from "../../kernels/inner.js";
import { policyMemory } from "../../kernels/policy/memory.js";
import { PathBlock } from "../../kernels/policy/paths.js";
import type { BookMarket } from "../../markets/book-market.js";
import { CURVE_MONTHS } from "../../markets/hull-white.js";
import type { LogBond } from "../../markets/market-path.js";
import type { Basis } from "./basis.js";
import type { PolicyEvent, Schedule } from "./schedule.js";
import type { PolicyState } from "./step.js";

/** The policies that the kernel holds at once. */
export const SLOTS = 128;

/** The rows of a walk's results. Each index's delta follows the first. */
export const RESULT = { claims: 0, fees: 1, rho: 2, deltas: 3 } as const;

/** A `pick` under which a walk costs the deaths and fees of every month. */
export const EVERY_MONTH = -1;

/** The loadings of a parallel rise of the zero curve by one basis point. */
const BASIS_POINT = new Float64Array(CURVE_MONTHS + 1).map((_, months) => (1e-4 * months) / 12);

/** A date's bonds: any function's, or far faster, those of the market's own model at this rate factor. */
export type Bonds = LogBond | number;

/** A survival below this adds nothing that single precision could hold, and the kernel stops there. */
const LEAST_SURVIVAL = 1e-10;
const NO_LIMIT = 1e30;
const PAYS = [null, "base", "balance", "annuity"];

const FIELDS = [
  ...["POLICIES", "SLOT", "END", "HOLDING_COUNT", "HAS_PROBES", "HAS_DEATHS", "DEATH_ON_BALANCE", "LAPSE_ON_LIVING"],
  ...["LAPSE_FLOOR", "DEATH_BASE", "PLAN_PICK", "HOLDINGS", "TERM_COUNT", "TERMS", "TERM_LIST"],
  ...["ANNUITY", "PAYMENT", "GIVEN_BONDS", "MONTHS", "MONTH", "EVENTS", "EVENT", "CURVES", "CURVE"],
] as const;

/** Where each field lies, in words. */
type Layout = Readonly<Record<(typeof FIELDS)[number], number>>;

/** In the order of the layout. */
function writeEvent(floats: Float32Array, at: number, event: PolicyEvent, alive: number, lateDying: number): void {
  let next = at;
  floats[next++] = event.month;
  floats[next++] = alive;
  floats[next++] = lateDying;
  floats[next++] = event.charge;
  floats[next++] = event.riderCharge;
  floats[next++] = event.baseFee;
  floats[next++] = event.deathGrowth;
  floats[next++] = Number(event.deathRatchets);
  floats[next++] = event.livingGrowth;
  floats[next++] = Number(event.livingRatchets);
  floats[next++] = event.withdrawalRate;
  floats[next++] = PAYS.indexOf(event.pays);
  floats[next++] = Number(event.renews);
  floats[next] = event.lapseRate;
}

/** Making one sets this thread's kernel to its market and funds, so only the latest may be used. */
export class PolicyValuer {
  private readonly memory = policyMemory();
  private readonly at = Object.fromEntries(FIELDS.map((name) => [name, this.memory.word(name)])) as Layout;
  private readonly schedules: Schedule[] = [];
  readonly paths: PathBlock;
  /**
   * What the last walk gave on each of its eight paths, in the rows of RESULT. It is in money of the walk's date, for
   * one policy in force today that has not lapsed by then, whether or not its holder is alive.
   */
  readonly results: Float32Array;
  /** Sums of walks, by hedge date, Greek and pair of paths. The Greeks are each index's delta, and then rho. */
  readonly greeks: Float64Array;

  /** `loadings` say how far each ln P(t, t + s) falls under the move of rates that rho measures. */
  constructor(
    private readonly market: BookMarket,
    { funds }: Basis,
    loadings: Float64Array = BASIS_POINT,
  ) {
    const { floats, doubles, word } = this.memory;
    const { curve, rates } = market;
    const tables = {
      MODEL_CURVE: curve,
      MODEL_LOADINGS: rates.loadings,
      MODEL_VARIANCES: rates.variances,
      RHO_LOADINGS: loadings,
    };
    for (const [name, table] of Object.entries(tables)) doubles.set(table, word(name) / 2);
    this.paths = new PathBlock(market, funds);
    floats.set(loadings.subarray(0, MAX_MONTHS + 1), word("LOADINGS"));
    this.results = floats.subarray(
      word("RESULTS"),
      word("RESULTS") + (RESULT.deltas + market.indices.length) * BLOCK_PATHS,
    );
    this.greeks = new Float64Array(floats.buffer, 4 * word("GREEKS"), MAX_MONTHS * (market.indices.length + 1) * LANES);
  }

  /** Takes the curve of a date, as far as so many months ahead. The months before `from` are there already. */
  setCurve(date: number, months: number, bonds: Bonds, from = 0): void {
    const { floats, wasm } = this.memory;
    const start = this.at.CURVES + date * this.at.CURVE;
    if (typeof bonds === "number") wasm.fillCurve(date, from, months, bonds);
    else for (let ahead = from; ahead <= months; ahead++) floats[start + ahead] = bonds(date, ahead);
    wasm.exponentiate(4 * (start + from), months + 1 - from);
  }

  /** Puts a policy in a slot. Gives the last month that a walk goes to: the first event with less than `least` survival. */
  setSchedule(slot: number, schedule: Schedule, least = LEAST_SURVIVAL): number {
    const { floats, words } = this.memory;
    const { at } = this;
    const { policy, basis, survival, events, onDeath, monthlyFee, monthlyRiderFee } = schedule;
    const start = at.POLICIES + slot * at.SLOT;
    const isLate = basis.conventions.deaths === "after-bases";
    let next = at.EVENTS;
    let month = 0;
    for (let kept = 1; ; month++, kept *= 1 - monthlyFee) {
      const event = events[month];
      const dying = onDeath && month > 0 ? survival[month - 1] - survival[month] : 0;
      if (event) {
        writeEvent(floats, start + next, event, survival[month], isLate ? dying : 0);
        next += at.EVENT;
      }
      const record = start + at.MONTHS + month * at.MONTH;
      floats[record] = kept;
      floats[record + 1] = event && isLate ? 0 : dying;
      floats[record + 2] = monthlyRiderFee * survival[month];
      words[record + 3] = 4 * next;
      if (month === policy.end || (event && survival[month] < least)) break;
    }
    const { floor = 1, slope = 0, threshold = 0 } = basis.lapse?.dynamic ?? {};
    words[start + at.END] = month;
    words[start + at.HOLDING_COUNT] = policy.holdings.length;
    words[start + at.HAS_PROBES] = Number(onDeath !== null || monthlyRiderFee > 0);
    words[start + at.HAS_DEATHS] = Number(onDeath !== null);
    words[start + at.DEATH_ON_BALANCE] = Number(onDeath === "balance");
    words[start + at.LAPSE_ON_LIVING] = Number(schedule.lapseBase === "livingBase");
    floats[start + at.PLAN_PICK] = EVERY_MONTH;
    floats.set([floor, slope, threshold], start + at.LAPSE_FLOOR);
    for (const [place, fund] of policy.holdings.entries()) words[start + at.HOLDINGS + 2 * place] = fund;
    this.setPayments(start, schedule.annuity);
    this.schedules[slot] = schedule;
    return month;
  }

  private setPayments(start: number, annuity: Schedule["annuity"]): void {
    const { floats, doubles, words } = this.memory;
    const { at } = this;
    const { loadings } = this.market.rates;
    words[start + at.TERM_COUNT] = annuity.length;
    annuity.forEach(({ weight, power, from, to }, term) => {
      const record = start + at.ANNUITY + term * at.PAYMENT;
      doubles[record / 2] = weight;
      doubles[record / 2 + 1] = power;
      words[record + 4] = from;
      words[record + 5] = to;
      floats[start + at.TERMS + at.TERM_LIST + term] = power * (loadings[to] - loadings[from]);
    });
  }

  /** Takes a slot's state at a date. */
  setState(slot: number, state: PolicyState, date: number, bonds: Bonds): void {
    const { floats } = this.memory;
    const { at } = this;
    const start = at.POLICIES + slot * at.SLOT;
    floats[start + at.DEATH_BASE] = state.deathBase;
    floats[start + at.DEATH_BASE + 1] = state.livingBase;
    floats[start + at.DEATH_BASE + 2] = Math.min(state.balance, NO_LIMIT);
    for (let place = 0; place < state.funds.length; place++)
      floats[start + at.HOLDINGS + 2 * place + 1] = state.funds[place];
    if (this.schedules[slot].annuity.length > 0) this.setAnnuity(start, this.schedules[slot], date, bonds);
  }

  /** An income rider's annuity comes from the model fitted to the date's curve. */
  private setAnnuity(start: number, { annuity, policy }: Schedule, date: number, bonds: Bonds): void {
    const { doubles, wasm } = this.memory;
    const wait = policy.end - date;
    const isGiven = typeof bonds !== "number";
    for (let term = 0, at = this.at.GIVEN_BONDS >> 1, opening = -1; isGiven && term < annuity.length; term++, at += 2) {
      const { from, to } = annuity[term];
      doubles[at] = bonds(date, wait + to);
      if (from !== opening) doubles[at + 1] = bonds(date, wait + from);
      opening = from;
    }
    wasm.fillAnnuity(4 * start, date, wait, isGiven ? 0 : bonds, isGiven);
  }

  /** Readies a slot's walks from a date whose curve is set. `pick` is EVERY_MONTH, or a uniform draw: see plan.ts. */
  plan(slot: number, date: number, pick: number): void {
    this.memory.wasm.plan(4 * (this.at.POLICIES + slot * this.at.SLOT), date, pick);
  }

  /** Walks a slot along a bank's paths. Without `greeks`, only the claims and the fees are given. */
  walk(slot: number, greeks: boolean, bank = 0): void {
    this.memory.wasm.walk(4 * (this.at.POLICIES + slot * this.at.SLOT), bank, greeks ? this.paths.indices : 0);
  }

  /** Adds `weight` times the last walk's Greeks, on its first `used` paths, to the `greeks` of a hedge date. */
  addGreeks(date: number, weight: number, used: number): void {
    for (let path = used; path < BLOCK_PATHS; path++)
      for (let at = (path >> 1) + LANES * (path & 1); at < this.results.length; at += BLOCK_PATHS) this.results[at] = 0;
    this.memory.wasm.addGreeks(date, this.paths.indices, weight);
  }

  /** The sum of a row of the results over its eight paths. */
  sum(row: number): number {
    const { results } = this;
    const at = row * BLOCK_PATHS;
    return (
      results[at] +
      results[at + 1] +
      results[at + 2] +
      results[at + 3] +
      results[at + 4] +
      results[at + 5] +
      results[at + 6] +
      results[at + 7]
    );
  }
}
