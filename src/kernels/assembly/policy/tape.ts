// A record of the tape: what the forward sweep saw in one period, from an event to the next. Each field is a vector.
/** i32: the stops that open and close it. */
export const STOP_AT: usize = 0;
/** The discounted account over the basket. */
export const UNITS: usize = 16;
/** 1 over the opening basket. */
export const PER_BASKET: usize = 32;
export const OPEN_DISCOUNT: usize = 48;
export const OPEN_ACCOUNT: usize = 64;
/** The share that has not lapsed. */
export const STAYING: usize = 80;
/** The derivatives of its probes' value by the death benefit and by the units. */
export const BY_STRIKE: usize = 96;
export const BY_UNITS: usize = 112;
/** Its discounted claims less fees, per policy that has not lapsed. */
export const NET: usize = 128;
/** At its event. */
export const DISCOUNT: usize = 144;
/** The closing basket, undiscounted. */
export const GROWN: usize = 160;
/** Masks of the branches that its event took. */
export const FEE_IS_ON_BASE: usize = 176;
export const DEATH_RATCHETS: usize = 192;
export const LIVING_RATCHETS: usize = 208;
export const DEATH_IS_SHORT: usize = 224;
export const WITHDRAWS_RATE: usize = 240;
export const WITHDRAWAL_IS_SHORT: usize = 256;
export const DEATH_BASE_IS_LEFT: usize = 272;
export const MATURITY_IS_SHORT: usize = 288;
export const WAS_EMPTY: usize = 304;
/** The market's annuity over the guaranteed one. */
export const ANNUITY_RATIO: usize = 320;
/** The share that stays through the event, and its derivatives. */
export const STAY: usize = 336;
export const STAY_BY_BASE: usize = 352;
export const STAY_BY_ACCOUNT: usize = 368;
