// Zero rates from par yields, under the same interpolation that reads them afterwards: linear between tenors, flat outside.

const MOST_STEPS = 30;

/** A par bond's coupon date. Its zero rate lies `share` of the way from the tenor `below` to the next. */
interface Coupon {
  readonly years: number;
  readonly below: number;
  readonly share: number;
  /** The half years that it pays for: 1, or less for a short first period. */
  readonly period: number;
}

function couponsOf(tenors: readonly number[], tenor: number): Coupon[] {
  return Array.from({ length: Math.ceil(2 * tenor - 1e-9) }, (_, at) => {
    const years = tenor - at / 2;
    const above = tenors.findIndex((each) => each >= years);
    const below = Math.max(0, above - 1);
    const share = above === 0 ? 0 : (years - tenors[below]) / (tenors[above] - tenors[below]);
    return { years, below, share, period: Math.min(1, 2 * years) };
  });
}

/**
 * Gives a function that turns bond-equivalent par yields at these rising tenors into continuous zero rates, in place.
 * It returns the place of a tenor whose bond no zero rate prices at par, or -1.
 */
export function bootstrapper(tenors: readonly number[]): (rates: Float64Array) => number {
  const bonds = tenors.map((tenor, at) => {
    const coupons = couponsOf(tenors, tenor);
    return {
      open: coupons.filter(({ below }) => below === at - 1),
      known: coupons.filter(({ below }) => below < at - 1),
    };
  });
  return (rates) => {
    // Up to the first tenor the curve is flat, so its yield only changes its compounding.
    rates[0] = 2 * Math.log1p(rates[0] / 2);
    for (let at = 1; at < tenors.length; at++) {
      const half = rates[at] / 2;
      const paid = ({ period }: Coupon): number => (period === 1 ? half : (1 + half) ** period - 1);
      const discount = ({ years, below, share }: Coupon): number =>
        Math.exp(-years * (rates[below] + share * (rates[below + 1] - rates[below])));
      let owed = 1;
      for (const coupon of bonds[at].known) owed -= paid(coupon) * discount(coupon);
      rates[at] = 2 * Math.log1p(half);
      // Newton's method, from the rate of a flat curve.
      for (let steps = 0, step = 1; !(Math.abs(step) < 1e-8); steps++) {
        if (steps === MOST_STEPS) return at;
        let price = Math.exp(-tenors[at] * rates[at]);
        let slope = tenors[at] * price;
        for (const coupon of bonds[at].open) {
          const value = paid(coupon) * discount(coupon);
          price += value;
          slope += value * coupon.years * coupon.share;
        }
        step = (price - owed) / slope;
        rates[at] += step;
      }
    }
    return -1;
  };
}
