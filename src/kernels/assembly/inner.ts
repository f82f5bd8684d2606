// The inner simulation of one scenario, a block of eight paths at a time. kernels/inner.ts is its one caller.
import { drawAntithetic, drawIndependent } from "./inner/draws";
import { closeTables, lookUp, tabulate } from "./inner/first-event";
import {
  CALM_BANK,
  DATE_BANK,
  FIRST_SHOCKS,
  MARKET_STATES,
  MONEYNESS,
  ROW,
  SHOCK,
  SHOCKS,
  SLOPE_SUMS,
  SLOPES,
  VALUE_SUMS,
  VALUES,
  VECTOR,
  VOLATILE_BANK,
} from "./inner/layout";
import { blendRegimes, fillGarch, fillGbm, fillRsln, monthsApart } from "./inner/markets";
import { walkMaturity } from "./inner/maturity";
import { walkWithdrawal, walkWithdrawalWithLapses } from "./inner/withdrawal";

export { drawAntithetic, drawIndependent } from "./inner/draws";
export { holdLapses } from "./inner/lapse";
export {
  BASE_LAPSE,
  FIRST_SHOCKS,
  GENERATOR,
  MARKET_STATES,
  MONEYNESS,
  SHOCKS,
  SLOPE_SUMS,
  SLOPES,
  VALUE_SUMS,
  VALUES,
  WEIGHTS,
} from "./inner/layout";

export const GBM: i32 = 0;
export const RSLN: i32 = 1;
export const GARCH: i32 = 2;
export const WITHDRAWAL: i32 = 0;
export const MATURITY: i32 = 1;

let market = GBM;
let drift: f32 = 0;
/** The arguments that end the market's fill function. */
const parameters = new StaticArray<f32>(4);

let contract = WITHDRAWAL;
let months = 0;
let netFee: f32 = 0;
let hasLapses = false;
let hasDynamicLapses = false;
/** The withdrawal rate, or the renewal month. */
let feature: f32 = 0;

export function setMarket(kind: i32, fundDrift: f32, first: f32, second: f32, third: f32, fourth: f32): void {
  market = kind;
  drift = fundDrift;
  parameters[0] = first;
  parameters[1] = second;
  parameters[2] = third;
  parameters[3] = fourth;
}

export function setContract(kind: i32, term: i32, fee: f32, lapses: bool, isDynamic: bool, ownFeature: f32): void {
  contract = kind;
  months = term;
  netFee = fee;
  hasLapses = lapses;
  hasDynamicLapses = isDynamic;
  feature = ownFeature;
  closeTables(term);
}

function fill(bank: usize, ahead: i32, state: f32): usize {
  if (market === GBM) fillGbm(bank, ahead, drift, parameters[0]);
  else if (market === GARCH) fillGarch(bank, ahead, drift, state, parameters[0], parameters[1], parameters[2]);
  else fillRsln(bank, ahead, drift, state, parameters[0], parameters[1], parameters[2], parameters[3]);
  return bank;
}

function fillVolatile(): void {
  memory.copy(VOLATILE_BANK, CALM_BANK, <usize>months * ROW);
  fill(VOLATILE_BANK, monthsApart(months, parameters[2], parameters[3]), 1);
}

function sharedBank(ahead: i32, state: f32): usize {
  if (market === GBM) return CALM_BANK;
  return market === RSLN ? blendRegimes(ahead, state) : fill(DATE_BANK, ahead, state);
}

function walk(bank: usize, date: i32, moneyness: f32): void {
  if (contract === WITHDRAWAL && !hasDynamicLapses) {
    walkWithdrawal(bank, date, months, moneyness, feature, netFee);
    return;
  }
  for (let half: usize = 0; half < ROW; half += VECTOR) {
    if (contract === WITHDRAWAL) walkWithdrawalWithLapses(bank, half, date, months, moneyness, feature, netFee);
    else walkMaturity(bank, half, date, months, moneyness, <i32>feature, netFee, hasDynamicLapses);
  }
}

/** Every date's derivatives for the paths that start in one regime, by search instead of stepping. */
function searchBank(isVolatile: bool): void {
  const otherRegime: f32 = isVolatile ? 0 : 1;
  const flip = i32x4.splat(isVolatile ? 0 : -1);
  for (let half: usize = 0; half < ROW; half += VECTOR) {
    const uniforms = v128.load(SHOCKS + half, ROW);
    tabulate((isVolatile ? VOLATILE_BANK : CALM_BANK) + half, months, feature, netFee);
    for (let date = 0; date < months; date++) {
      const moneyness = load<f32>(<usize>date * 4, MONEYNESS);
      const chance = load<f32>(<usize>date * 4, MARKET_STATES);
      if (chance === otherRegime || moneyness <= 0) continue;
      const lanes = v128.xor(f32x4.lt(uniforms, f32x4.splat(chance)), flip);
      inline.always(lookUp(half, lanes, date, months, moneyness));
    }
  }
}

/** Adds the counted paths of a row to their lanes' sums. Paths 2k and 2k + 1 share lane k. */
function accumulate(row: usize, sums: usize, countsEven: v128, countsOdd: v128): void {
  const pairs = f32x4.add(v128.and(v128.load(row), countsEven), v128.and(v128.load(row, VECTOR), countsOdd));
  v128.store(sums, f64x2.add(v128.load(sums), f64x2.promote_low_f32x4(pairs)));
  const high = f64x2.promote_low_f32x4(v128.shuffle<f32>(pairs, pairs, 2, 3, 2, 3));
  v128.store(sums, f64x2.add(v128.load(sums, VECTOR), high), VECTOR);
}

/** Runs one block from every hedge date, and adds its first `paths` paths to the sums. */
export function runBlock(paths: i32, isShared: bool, keepsFirstShocks: bool): void {
  if (isShared) {
    drawAntithetic(months);
    if (market !== GARCH) fill(CALM_BANK, months, 0);
    if (market === RSLN) fillVolatile();
  }
  const isSearched = isShared && contract === WITHDRAWAL && !hasLapses && market !== GARCH;
  if (isSearched) searchBank(false);
  if (isSearched && market === RSLN) searchBank(true);
  const countsEven = i32x4.lt_s(i32x4(0, 2, 4, 6), i32x4.splat(paths));
  const countsOdd = i32x4.lt_s(i32x4(1, 3, 5, 7), i32x4.splat(paths));
  for (let date = 0; date < months; date++) {
    const moneyness = load<f32>(<usize>date * 4, MONEYNESS);
    if (moneyness <= 0) continue;
    const ahead = months - date;
    const state = load<f32>(<usize>date * 4, MARKET_STATES);
    if (!isShared) drawIndependent(ahead);
    if (!isSearched) walk(isShared ? sharedBank(ahead, state) : fill(DATE_BANK, ahead, state), date, moneyness);
    const row = <usize>date * ROW;
    inline.always(accumulate(SLOPES + row, SLOPE_SUMS + row, countsEven, countsOdd));
    if (hasDynamicLapses) accumulate(VALUES + row, VALUE_SUMS + row, countsEven, countsOdd);
    if (keepsFirstShocks) memory.copy(FIRST_SHOCKS + <usize>date * 2 * SHOCK, SHOCKS, 2 * SHOCK);
  }
}
