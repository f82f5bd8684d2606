// The policy kernel's memory. Paths run in blocks of eight: a row holds one value for each, as two vectors of four
// lanes. Places k and k + 4 are an antithetic pair. Indices and funds are discounted, so they do not depend on rates.
import { MAX_MONTHS } from "../inner/layout";

export const MAX_INDICES: i32 = 20;
export const MAX_FUNDS: i32 = 100;
/** The policies that memory holds at once. */
export const SLOTS: i32 = 128;
/** A row for each month from 0. */
export const SERIES: i32 = (MAX_MONTHS + 1) * 32;

// The market.
/** By month: a vector of normal draws for each index and for the rate, and then one of uniform draws. */
export const DRAWS: usize = memory.data((MAX_MONTHS + 2) * (MAX_INDICES + 2) * 16, 16);
/** The lower root of the shocks' correlations, row after row, without its zeros. */
export const ROOT: usize = memory.data((MAX_INDICES + 1) * (MAX_INDICES + 1) * 4, 16);
/** Each index's monthly volatility in the calm regime and in the volatile one. */
export const VOLATILITIES: usize = memory.data(MAX_INDICES * 8, 16);
/** By month, whether each pair of paths is volatile. */
export const REGIMES: usize = memory.data((MAX_MONTHS + 1) * 16, 16);
/** A series for each index. Row s is its discounted growth factor into month s. */
export const GROWTH: usize = memory.data(MAX_INDICES * SERIES, 16);
/** Each fund's weights on the indices, and last, the share that its own fee leaves each month. */
export const FUND: i32 = (MAX_INDICES + 1) * 4;
export const FUNDS: usize = memory.data(MAX_FUNDS * FUND, 16);
/** Two banks, each a series for each fund: its discounted level, from 1. */
export const BANK: i32 = MAX_FUNDS * SERIES;
export const BANKS: usize = memory.data(2 * BANK, 16);
/** The rate factor x, from 0, and the discount that it makes, as a share of the curve's own. */
export const RATE_FACTORS: usize = memory.data(SERIES, 16);
export const DISCOUNTS: usize = memory.data(SERIES, 16);
/** f32 by month: v(s) / 2. */
export const HALF_VARIANCES: usize = memory.data((MAX_MONTHS + 1) * 4, 16);
/** f32 by month: how far ln P(t, t + s) falls under the move of rates that rho measures. */
export const LOADINGS: usize = memory.data((MAX_MONTHS + 1) * 4, 16);
/** f32 by month, for each date t: P(t, t + s). */
export const CURVE: i32 = (MAX_MONTHS + 8) * 4;
export const CURVES: usize = memory.data((MAX_MONTHS + 1) * CURVE, 16);
/** f64 by month, to the end of any annuity: ln P(0, s), B(s) and v(s) of the model of rates, and rho's loadings. */
const TABLE: i32 = 3104 * 8;
export const MODEL_CURVE: usize = memory.data(TABLE, 16);
export const MODEL_LOADINGS: usize = memory.data(TABLE, 16);
export const MODEL_VARIANCES: usize = memory.data(TABLE, 16);
export const RHO_LOADINGS: usize = memory.data(TABLE, 16);

// A policy's slot. It opens with these fields. A switch is an i32 of 1 or 0.
/** i32: its last month. */
export const END: usize = 0;
/** i32: how many funds it holds, and how many terms its annuity has. */
export const HOLDING_COUNT: usize = 4;
export const TERM_COUNT: usize = 8;
/** Whether months between its events cost a death or earn a fee. */
export const HAS_PROBES: usize = 12;
/** Whether a death pays the balance in place of the death base. */
export const DEATH_ON_BALANCE: usize = 16;
/** Whether dynamic lapses look at the living base in place of the death base. */
export const LAPSE_ON_LIVING: usize = 20;
/** f32: the dynamic factor. */
export const LAPSE_FLOOR: usize = 24;
export const LAPSE_SLOPE: usize = 28;
export const LAPSE_THRESHOLD: usize = 32;
/** f32: its state at the date. */
export const DEATH_BASE: usize = 36;
export const LIVING_BASE: usize = 40;
export const BALANCE: usize = 44;
/** i32: where its plan ends. */
export const PLAN_END: usize = 48;
/** Whether it has a death benefit. */
export const HAS_DEATHS: usize = 52;
/** i32 and f32: the date and the pick of its plan. The pick is below 0 where no later plan can build on it. */
export const PLAN_DATE: usize = 56;
export const PLAN_PICK: usize = 60;

/** For each fund that it holds: the fund's number, an i32, and the amount. An empty account refills the first. */
export const HOLDINGS: usize = 64;
export const MAX_TERMS: i32 = 152;
/** Three lists of f32 for the terms of an income rider's annuity: their values at x = 0, and how their logs fall with x and with rho's move. */
export const TERMS: usize = HOLDINGS + <usize>MAX_FUNDS * 8;
export const TERM_LIST: usize = <usize>MAX_TERMS * 4;
/** What those are made from: a record for each year's payment, with the fields of an AnnuityTerm. */
export const ANNUITY: usize = TERMS + 3 * TERM_LIST;
export const PAYMENT: usize = 24;
/** Two f64, and two i32. */
export const PAYMENT_WEIGHT: usize = 0;
export const PAYMENT_POWER: usize = 8;
export const PAYMENT_FROM: usize = 16;
export const PAYMENT_TO: usize = 20;
/** Where a date's bonds are not the model's, two f64 for each payment: the logs of those that end at `to` and at `from`. */
export const GIVEN_BONDS: usize = memory.data(MAX_TERMS * 16, 16);

/** A record for each month from 0. */
export const MONTHS: usize = ANNUITY + <usize>MAX_TERMS * PAYMENT;
export const MONTH: usize = 16;
/** The share of the account that monthly fees have left since month 0. */
export const MONTH_KEPT: usize = 0;
/** The chance of a death that is costed before the month's event. */
export const MONTH_DYING: usize = 4;
/** The rider fee that the next month starts with, per unit of account, times the chance of being alive. */
export const MONTH_FEE: usize = 8;
/** i32: where in the slot the first event after this month lies. */
export const MONTH_NEXT: usize = 12;

/** A record for each month with an anniversary or a maturity. All its fields are f32. */
export const EVENTS: usize = MONTHS + <usize>(MAX_MONTHS + 1) * MONTH;
export const EVENT: usize = 56;
export const EVENT_MONTH: usize = 0;
/** The chance of being alive after it, and of a death that is costed within it. */
export const ALIVE: usize = 4;
export const LATE_DYING: usize = 8;
/** The shares of the account that a yearly fee takes, and that the insurer earns of it. */
export const CHARGE: usize = 12;
export const RIDER_CHARGE: usize = 16;
export const BASE_FEE: usize = 20;
export const DEATH_GROWTH: usize = 24;
export const DEATH_RATCHET: usize = 28;
export const LIVING_GROWTH: usize = 32;
export const LIVING_RATCHET: usize = 36;
export const WITHDRAWAL_RATE: usize = 40;
/** 0, or one of the three below. */
export const PAYS: usize = 44;
export const RENEWS: usize = 48;
export const LAPSE_RATE: usize = 52;
export const PAYS_BASE: f32 = 1;
export const PAYS_BALANCE: f32 = 2;
export const PAYS_ANNUITY: f32 = 3;

/** The plan: the months at which a walk needs the account. It is the date itself, and then probes and events. */
export const STOPS: usize = EVENTS + <usize>MAX_MONTHS * EVENT;
export const STOP: usize = 32;
/** A walk reads up to two past the last. */
const MAX_STOPS: i32 = 2 * MAX_MONTHS + 4;
/** i32: the offset of its row in a series. */
export const STOP_ROW: usize = 0;
/** i32: the address of its event, or 0 for a probe, which only costs deaths and earns fees. */
export const STOP_EVENT: usize = 4;
export const STOP_KEPT: usize = 8;
export const STOP_DYING: usize = 12;
export const STOP_FEE: usize = 16;
export const STOP_BOND: usize = 20;
export const STOP_LOADING: usize = 24;

export const SLOT: usize = STOPS + <usize>MAX_STOPS * STOP;
export const POLICIES: usize = memory.data(SLOTS * <i32>SLOT, 16);

// A walk's work. A stop is as long as a row, so one offset serves for both.
/** A row for each stop: what the policy's funds would be worth there if only monthly fees had left them. */
export const BASKETS: usize = memory.data(MAX_STOPS * 32, 16);
/** A row for each stop: the derivative of the value by the sum of those funds. */
export const BASKET_SLOPES: usize = memory.data(MAX_STOPS * 32, 16);
/** What the backward sweep needs of each period. tape.ts names its fields. */
export const RECORD: usize = 24 * 16;
export const TAPE: usize = memory.data((MAX_MONTHS + 1) * <i32>RECORD, 16);

/** A walk's results, a row for each: claims, rider fees, rho and each index's delta. */
export const RESULTS: usize = memory.data((3 + MAX_INDICES) * 32, 16);
/** f64 by hedge date, Greek and pair of paths: sums of walks' results. The Greeks are each index's delta, and then rho. */
export const GREEKS: usize = memory.data(MAX_MONTHS * (MAX_INDICES + 1) * 32, 16);
