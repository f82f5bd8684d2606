// What the delta proxy reads of one policy at one date, and how its three outputs give every Greek.
//
// To first order, a policy's deltas follow its holdings: its value depends on its account, and on how volatile that
// is. So one output scales the exposures, a second tilts them towards the indices that add most to the volatility, and
// the third gives rho. None of them depends on how many indices there are.
import { maturitiesOf, monthsOld } from "../../contracts/book/life.js";
import type { LivingBenefit } from "../../contracts/book/policy.js";
import type { Schedule } from "../../contracts/book/schedule.js";
import type { PolicyState } from "../../contracts/book/step.js";
import type { BookMarket } from "../../markets/book-market.js";
import type { Outer } from "./outer.js";

/** The inputs that a policy's terms settle. */
const TERMS = [
  ...["maturity benefit", "accumulation benefit", "withdrawal benefit", "lifetime benefit", "income benefit"],
  ...["death benefit", "death roll-up", "death ratchet", "living ratchet", "rider fee", "fee on the base"],
  "withdrawal rate",
];

/** Stored datasets and models hold these in this order. */
export const FEATURES = [
  ...TERMS,
  ...["account", "death base", "living base", "balance", "living roll-up", "wait for withdrawals"],
  ...["time to maturity", "time after renewal", "time to the anniversary", "years in force to come"],
  ...["chance of death", "chance of maturity", "volatility", "spread of betas", "all fees"],
  ...[
    "long rate",
    "short rate",
    "regime",
    "living moneyness",
    "living put",
    "death moneyness",
    "death put",
    "ratchet moneyness",
  ],
];

/** Those in which a book or its market can lie outside a model's training. The others are bounded by their form. */
export const WATCHED = [...TERMS, "living roll-up", "time to maturity", "all fees", "volatility", "long rate"];

export const OUTPUTS = 3;

const BENEFITS: readonly LivingBenefit[] = ["maturity", "accumulation", "withdrawal", "lifetime", "income"];
/** The monthly move that weighs rho against the deltas where the market's own rates stand still. */
const USUAL_RATE_SHOCK = 0.003;
const TINY = 1e-9;

const LOG_TINY = Math.log(TINY);

/** Most amounts are the scale itself or nothing, which spares their logs. */
const logShare = (amount: number, scale: number): number =>
  amount === scale ? 0 : amount === 0 ? LOG_TINY : Math.log(amount / scale + TINY);
const squash = (value: number): number => value / Math.sqrt(1 + value * value);

/** The indices' monthly covariances, over both regimes. */
function covariancesOf({ shocks: { root, volatility }, indices, firstState }: BookMarket): Float64Array {
  const [calm, volatile] = "byRegime" in volatility ? volatility.byRegime : [];
  const { length } = indices;
  return new Float64Array(length * length).map((_, at) => {
    const [i, j] = [Math.floor(at / length), at % length];
    const correlation = root[i].reduce((sum, weight, other) => sum + weight * (root[j][other] ?? 0), 0);
    return correlation * ((1 - firstState) * calm[i] * calm[j] + firstState * volatile[i] * volatile[j]);
  });
}

/** A holding's weight on an index, where that is not 0. The place after the last index stands for its fund's fee. */
interface Mix {
  readonly holding: number;
  readonly index: number;
  readonly weight: number;
}

function mixesOf({ policy, basis }: Schedule): Mix[] {
  const mixes: Mix[] = [];
  policy.holdings.forEach((fund, holding) => {
    const { weights, fee } = basis.funds[fund];
    for (let index = 0; index <= weights.length; index++) {
      const weight = index < weights.length ? weights[index] : fee;
      if (weight !== 0) mixes.push({ holding, index, weight });
    }
  });
  return mixes;
}

/** What lies ahead of a policy at each month, under its base lapse rates. */
export interface Outlook {
  readonly schedule: Schedule;
  readonly terms: Float32Array;
  readonly mixes: readonly Mix[];
  /** The next maturity. */
  readonly maturities: Int32Array;
  readonly yearsInForce: Float64Array;
  /** The part of those in which a lifetime benefit pays. */
  readonly yearsPaid: Float64Array;
  readonly deathChances: Float64Array;
  readonly maturityChances: Float64Array;
  /** The month in which a lifetime benefit starts. */
  readonly retirement: number;
  /** An income rider's annuity ratio at a rate r is about exp(a − b r + c r²). */
  readonly annuity: readonly [number, number, number];
}

export function outlookOf(schedule: Schedule): Outlook {
  const { policy, basis, survival, events, annuity } = schedule;
  const { death, living, end } = policy;
  const due = maturitiesOf(policy, basis.conventions);
  const retirement =
    living?.benefit === "lifetime" ? 12 * living.withdrawalAge - monthsOld(policy, basis.conventions) : 0;
  const maturities = new Int32Array(end + 1).fill(end);
  const [yearsInForce, yearsPaid] = [new Float64Array(end + 1), new Float64Array(end + 1)];
  const [deathChances, maturityChances] = [new Float64Array(end + 1), new Float64Array(end + 1)];
  for (let month = end - 1; month >= 0; month--) {
    const lives = survival[month] > 0 ? survival[month + 1] / survival[month] : 0;
    const stays = lives * (1 - (events[month + 1]?.lapseRate ?? 0));
    const matures = due.includes(month + 1);
    maturities[month] = matures ? month + 1 : maturities[month + 1];
    yearsInForce[month] = 1 / 12 + stays * yearsInForce[month + 1];
    yearsPaid[month] = (month >= retirement ? 1 / 12 : 0) + stays * yearsPaid[month + 1];
    deathChances[month] = 1 - lives + stays * deathChances[month + 1];
    maturityChances[month] = matures ? lives : stays * maturityChances[month + 1];
  }
  const moment = (power: number): number => annuity.reduce((sum, { weight }, year) => sum + weight * year ** power, 0);
  const [total, mean] = [moment(0), moment(1) / moment(0)];
  const terms = Float32Array.of(
    ...BENEFITS.map((benefit) => Number(living?.benefit === benefit)),
    ...[
      Number(death !== null),
      death?.rollUp ?? 0,
      Number(death?.ratchets === true),
      Number(living?.ratchets === true),
    ],
    ...[policy.riderFee, living?.feeOnBase ?? 0, living?.withdrawalRate ?? 0],
  );
  return {
    schedule,
    terms,
    mixes: mixesOf(schedule),
    maturities,
    yearsInForce,
    yearsPaid,
    deathChances,
    maturityChances,
    retirement,
    annuity: total > 0 ? [Math.log(total), mean, (moment(2) / total - mean * mean) / 2] : [0, 0, 0],
  };
}

/** The largest of a policy's account and bases. Every amount is read as a share of it. */
export function scaleOf({ account, deathBase, livingBase }: PolicyState): number {
  return Math.max(account, deathBase, livingBase, TINY);
}

export class PolicyReader {
  private readonly covariances: Float64Array;
  private readonly rateShock: number;
  /** Room for the sums of a policy's mixes. */
  private readonly shares: Float64Array;
  /** After `read`: what 1 of the first output adds to each index's delta, and 1 of the second, as shares of the scale. */
  readonly exposures: Float64Array;
  readonly tilts: Float64Array;
  /** What 1 of the third adds to ∂V/∂x. */
  duration = 0;

  constructor(private readonly market: BookMarket) {
    this.covariances = covariancesOf(market);
    this.rateShock = market.rates.shock || USUAL_RATE_SHOCK;
    this.exposures = new Float64Array(market.indices.length);
    this.shares = new Float64Array(market.indices.length + 1);
    this.tilts = new Float64Array(market.indices.length);
  }

  private covariance(a: ArrayLike<number>, b: ArrayLike<number>): number {
    const { length } = this.exposures;
    let sum = 0;
    for (let i = 0; i < length; i++)
      for (let j = 0; j < length; j++) sum += a[i] * this.covariances[i * length + j] * b[j];
    return sum;
  }

  /** Writes the features from place `at`. */
  read(outlook: Outlook, state: PolicyState, month: number, outer: Outer, out: Float32Array, at: number): void {
    const { exposures, tilts, covariances } = this;
    const { length } = exposures;
    const { policy, basis } = outlook.schedule;
    const { living, death } = policy;
    const { account, deathBase, livingBase } = state;
    const { logBond } = outer.path;
    const scale = scaleOf(state);

    const { mixes } = outlook;
    const { funds } = state;
    const { shares } = this;
    for (let index = 0; index <= length; index++) shares[index] = 0;
    // An empty account would refill in its first holding.
    for (let place = 0; place < mixes.length; place++) {
      const { holding, index, weight } = mixes[place];
      shares[index] += (account > 0 ? funds[holding] : holding === 0 ? 1 : 0) * weight;
    }
    const whole = account > 0 ? account : 1;
    for (let index = 0; index < length; index++) exposures[index] = shares[index] / whole;
    const fees = policy.fee + shares[length] / whole;
    let variance = TINY * TINY;
    let squares = 0;
    for (let i = 0; i < length; i++) {
      let sum = 0;
      for (let j = 0; j < length; j++) sum += covariances[i * length + j] * exposures[j];
      tilts[i] = sum;
      variance += exposures[i] * sum;
      squares += exposures[i] * sum * sum;
    }
    // With this taken off each index's beta, the two directions' gains are uncorrelated.
    const betaSquare = squares / (variance * variance);
    for (let i = 0; i < length; i++) {
      exposures[i] *= account / scale;
      tilts[i] = exposures[i] * (tilts[i] / variance - betaSquare);
    }

    const volatility = Math.sqrt(12 * variance);
    const toCome = outlook.yearsInForce[month];
    const isLifetime = living?.benefit === "lifetime";
    const ahead = isLifetime || !living ? Math.ceil(12 * toCome) : outlook.maturities[month] - month;
    const years = ahead / 12;
    const wait = Math.max(0, outlook.retirement - month) / 12;
    const rollUp = living && (!isLifetime || wait > 0) ? living.rollUp : 0;
    const toAnniversary = (12 - ((policy.monthsInForce + month - basis.conventions.delay + 12) % 12)) / 12;
    const logDiscount = logBond(month, ahead);
    const rate = -logDiscount / years;
    const yearly = (living?.withdrawalRate ?? 0) * livingBase;
    const balance = isLifetime ? yearly * outlook.yearsPaid[month] : state.balance;

    // The guarantee as one put: withdrawals fall due halfway through their run, on average.
    const isPaidOut = isLifetime || living?.benefit === "withdrawal";
    const term = isPaidOut ? Math.min(years, wait + balance / (2 * yearly + TINY) + toAnniversary / 2) : years;
    let logStrike = (isLifetime ? wait : isPaidOut ? 0 : years) * rollUp - rate * term;
    if (living?.benefit === "income") {
      const forward = (logDiscount - logBond(month, ahead + 120)) / 10;
      logStrike += outlook.annuity[0] - (outlook.annuity[1] - outlook.annuity[2] * forward) * forward;
    }
    const logAccount = logShare(account, scale);
    const logLiving = logShare(livingBase, scale);
    const logDeath = logShare(deathBase, scale);
    logStrike += isPaidOut ? logShare(balance, scale) : logLiving;
    const reach = Math.sqrt(term * (volatility * volatility + 1e-4 * term));
    const toLiving = (logAccount - fees * term - logStrike) / reach + reach / 2;
    const deathTerm = 0.6 * toCome;
    const deathReach = Math.sqrt(deathTerm * (volatility * volatility + 1e-4 * deathTerm));
    const toDeath =
      (logAccount + (rate - fees - (death?.rollUp ?? 0)) * deathTerm - logDeath) / deathReach + deathReach / 2;
    const ratchets = living?.ratchets === true || death?.ratchets === true;
    const toRatchet =
      (logAccount - (living?.ratchets ? logLiving : logDeath)) / (volatility * Math.sqrt(toAnniversary) + 0.005);
    const reaches = isPaidOut ? 1 - outlook.deathChances[month] / 2 : outlook.maturityChances[month];
    this.duration = this.market.rates.loadings[ahead];

    let next = at;
    for (let place = 0; place < TERMS.length; place++) out[next++] = outlook.terms[place];
    out[next++] = account / scale;
    out[next++] = deathBase / scale;
    out[next++] = livingBase / scale;
    out[next++] = balance / scale;
    out[next++] = rollUp;
    out[next++] = Math.sqrt(wait);
    out[next++] = Math.sqrt(years);
    out[next++] = Math.sqrt((policy.end - outlook.maturities[month]) / 12);
    out[next++] = toAnniversary;
    out[next++] = toCome;
    out[next++] = outlook.deathChances[month];
    out[next++] = outlook.maturityChances[month];
    out[next++] = volatility;
    out[next++] = Math.min(betaSquare - 1, 3);
    out[next++] = fees;
    out[next++] = rate;
    out[next++] = -logBond(month, 12);
    out[next++] = outer.regimes[month];
    out[next++] = living ? squash(toLiving / 2) : 1;
    out[next++] = living ? reaches * (1 - squash(toLiving * (0.8 + 0.2 * toLiving * toLiving))) : 0;
    out[next++] = death ? squash(toDeath / 2) : 1;
    out[next++] = death ? outlook.deathChances[month] * (1 - squash(toDeath)) : 0;
    out[next] = ratchets ? squash(toRatchet) : -1;
  }

  /**
   * After `read`, writes for each output the standard deviation of the month's gain that 1 of it hedges, and then the
   * same for the best fit to these Greeks, which are shares of the scale.
   */
  aim(greeks: Float64Array, out: Float32Array, at: number): void {
    [this.exposures, this.tilts].forEach((direction, output) => {
      const gate = Math.sqrt(Math.max(0, this.covariance(direction, direction)));
      out[at + output] = gate > TINY ? gate : 0;
      out[at + OUTPUTS + output] = gate > TINY ? this.covariance(direction, greeks) / gate : 0;
    });
    out[at + 2] = this.duration * this.rateShock;
    out[at + OUTPUTS + 2] = greeks[greeks.length - 1] * this.rateShock;
  }
}
