// A hedged book by brute force, written from docs/reference/books.md alone. It imports nothing from the source: it has its own
// policy step, rates, random numbers and loss, and takes its Greeks by bumping.

/** Standard normals and uniforms, by mulberry32 and Box and Muller. */
function generator(seed) {
  let state = seed;
  function uniform() {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return (((bits ^ (bits >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  }
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

// Two indices, two regimes, and rates whose shock is correlated with the first index's alone.
const VOLATILITIES = [
  [0.12, 0.3],
  [0.2, 0.25],
];
const [LEAVE_CALM, LEAVE_VOLATILE, INDEX_CORRELATION, RATE_CORRELATION] = [0.05, 0.1, 0.5, -0.4];
const [RATE_VOLATILITY, REVERSION, SHORT, LONG] = [0.03, 0.2, 0.02, 0.05];

export const MARKET = {
  type: "indices",
  indices: {
    a: { annualMean: [0.1, -0.1], annualVolatility: VOLATILITIES[0] },
    b: { annualMean: [0.05, 0], annualVolatility: VOLATILITIES[1] },
  },
  correlation: [
    [1, INDEX_CORRELATION],
    [INDEX_CORRELATION, 1],
  ],
  switchProbability: [LEAVE_CALM, LEAVE_VOLATILE],
  rates: {
    curve: { 1: SHORT, 4: LONG },
    annualVolatility: RATE_VOLATILITY,
    meanReversion: REVERSION,
    correlation: { a: RATE_CORRELATION, b: RATE_CORRELATION * INDEX_CORRELATION },
  },
};

const FUNDS = [
  { weight: 1, fee: 0.01 },
  { weight: 0.3, fee: 0.02 },
];
const LAPSES = { rates: [0.05, 0.2, 0.1], dynamic: { floor: 0.3, slope: 1.25, threshold: 0.8 } };
/** Every holder is 95 today. */
const DEATH_RATES = [0.1, 0.2, 0.3, 0.4, 1];
export const LIFE_TABLE = `age,q\n${[90, 91, 92, 93, 94].map((age) => `${age},0.09\n`).join("")}${DEATH_RATES.map((q, year) => `${95 + year},${q}\n`).join("")}`;

const terms = (product, past, left, funds, rest) => ({
  product,
  past,
  left,
  funds,
  count: 1,
  fee: 0.03,
  riderFee: 0.01,
  ...rest,
});
const base = (amount, rule = "return-of-premium") => ({ amount, rule, rollUp: rule === "roll-up" ? 0.04 : 0 });

/** `past` and `left` are the months since issue and to maturity. */
const POLICIES = [
  terms("GMDB", 7, 29, [60, 40], { death: base(115, "ratchet"), count: 3 }),
  terms("GMMB", 20, 28, [100, 0], { living: base(105, "roll-up") }),
  terms("GMDB+GMAB", 3, 21, [20, 70], { death: base(100, "roll-up"), living: base(95) }),
  terms("GMDB+GMWB", 14, 34, [50, 50], { death: base(110), living: base(110, "ratchet"), rate: 0.3, balance: 95 }),
  terms("GLWB", 5, null, [30, 70], { living: base(100, "roll-up"), rate: 0.5, onBase: 0.02, from: 96 }),
  terms("GMIB", 9, 15, [0, 100], { living: base(102, "ratchet"), count: 2 }),
];

const dateIn = (months) => new Date(Date.UTC(2025, months, 1)).toISOString().slice(0, 10);
const baseKeys = (side, own) =>
  own && { [`${side}Base`]: own.amount, [`${side}Rule`]: own.rule, [`${side}RollUp`]: own.rollUp };

/** The same book, in a pipeline's keys. */
export const bookKeys = (table) => ({
  funds: Object.fromEntries(
    FUNDS.map(({ weight, fee }, at) => [`f${at}`, { indices: { a: weight, b: 1 - weight }, fee }]),
  ),
  mortality: { table },
  lapse: LAPSES,
  policies: POLICIES.map(({ product, past, left, funds, count, fee, riderFee, death, living, ...rest }) => ({
    ...{ product, count, fee, riderFee, f0: funds[0], f1: funds[1], sex: "M" },
    ...{
      birthDate: "1930-01-01",
      valuationDate: dateIn(0),
      issueDate: dateIn(-past),
      maturityDate: left && dateIn(left),
    },
    ...{ ...baseKeys("death", death), ...baseKeys("living", living) },
    ...{
      withdrawalRate: rest.rate,
      withdrawalBalance: rest.balance,
      riderFeeOnBase: rest.onBase,
      withdrawalAge: rest.from,
    },
  })),
});

const endOf = ({ product, past, left }) => (left === null ? 49 : product.endsWith("GMAB") ? 2 * left + past : left);
export const LAST_MONTH = Math.max(...POLICIES.map(endOf));

const PHI = Math.exp(-REVERSION / 12);
const ETA = RATE_VOLATILITY * Math.sqrt((1 - PHI ** 2) / (2 * REVERSION));
const B = Array.from({ length: 200 }, (_, s) => (1 - PHI ** s) / (1 - PHI) / 12);
const V = B.map((_, s) => B.slice(0, s).reduce((sum, b) => sum + (ETA * b) ** 2, 0));
const todayLog = (s) => (-s / 12) * (SHORT + (LONG - SHORT) * Math.min(1, Math.max(0, (s / 12 - 1) / 3)));
const bondLog = (curve, t, x, s) => curve[t + s] - curve[t] - B[s] * x - (V[t + s] - V[t] - V[s]) / 2;
const MONTHLY_SURVIVAL = Array.from(
  { length: 200 },
  (_, month) => (1 - (DEATH_RATES[Math.floor(month / 12)] ?? 1)) ** (1 / 12),
);

function annuity(month, discountAt) {
  let [sum, alive] = [0, 1];
  for (let year = 0; alive > 0; year++) {
    sum += alive * discountAt(year);
    for (let next = 0; next < 12; next++) alive *= MONTHLY_SURVIVAL[month + 12 * year + next];
  }
  return sum;
}

const flows = { openingFees: 0, openingRider: 0, closingFees: 0, claims: 0, lapsed: 0 };

/** Moves the state into month t, in which the indices grow by these factors. The market then is (curve, at, x). */
function step(policy, s, t, growthA, growthB, curve, at, x) {
  const { product, death, living } = policy;
  flows.openingFees = (s.n * (s.f0 + s.f1) * policy.fee) / 12;
  flows.openingRider = (s.n * (s.f0 + s.f1) * policy.riderFee) / 12;
  flows.closingFees = flows.lapsed = 0;
  s.f0 *= (1 - policy.fee / 12) * (1 - FUNDS[0].fee / 12) * growthA;
  s.f1 *=
    (1 - policy.fee / 12) * (1 - FUNDS[1].fee / 12) * (FUNDS[1].weight * growthA + (1 - FUNDS[1].weight) * growthB);
  const before = s.f0 + s.f1;
  let account = before;
  flows.claims = death ? s.n * (1 - MONTHLY_SURVIVAL[t - 1]) * Math.max(s.death - account, 0) : 0;
  s.n *= MONTHLY_SURVIVAL[t - 1];
  const isAnniversary = (policy.past + t) % 12 === 0;
  const end = endOf(policy);
  if (isAnniversary) {
    const charge = Math.min(account, (policy.onBase ?? 0) * s.living);
    flows.closingFees = s.n * charge;
    account -= charge;
    const isRetired = product === "GLWB" && 95 + t / 12 >= policy.from;
    if (death) s.death = Math.max(s.death * (1 + death.rollUp), death.rule === "ratchet" ? account : 0);
    if (living)
      s.living = Math.max(s.living * (isRetired ? 1 : 1 + living.rollUp), living.rule === "ratchet" ? account : 0);
    const wanted = product.endsWith("GMWB")
      ? Math.min(policy.rate * s.living, s.balance)
      : isRetired
        ? policy.rate * s.living
        : 0;
    flows.claims += s.n * Math.max(wanted - account, 0);
    account = Math.max(account - wanted, 0);
    s.death = Math.max(s.death - wanted, 0);
    s.balance -= wanted;
  }
  if (living && policy.left !== null && (t === policy.left || t === end)) {
    const ratio =
      product === "GMIB"
        ? annuity(t, (year) => Math.exp(bondLog(curve, at, x, 12 * year))) /
          annuity(t, (year) => Math.exp(-0.05 * year))
        : 1;
    flows.claims += s.n * Math.max((product.endsWith("GMWB") ? s.balance : s.living * ratio) - account, 0);
    if (t < end) s.living = account = Math.max(account, s.living);
  }
  if (isAnniversary && t < end) {
    const { floor, slope, threshold } = LAPSES.dynamic;
    const factor = Math.min(1, Math.max(floor, 1 - slope * ((living ? s.living : s.death) / account - threshold)));
    const share = factor * LAPSES.rates[Math.min((policy.past + t) / 12, LAPSES.rates.length) - 1];
    flows.lapsed = s.n * share * account;
    s.n *= 1 - share;
  }
  if (account !== before)
    [s.f0, s.f1] = before > 0 ? [(s.f0 * account) / before, (s.f1 * account) / before] : [account, 0];
  if (t === end) s.n = 0;
}

/** The book's discounted claims less rider fees from month t, on one path's draws, with the bumps of a, b and x. */
function pathValue(states, t, curve, draws, sign, [bumpA, bumpB, bumpX]) {
  const bumped = curve.map((log, s) => log - B[s] * bumpX);
  const own = states.map((s) => ({
    ...s,
    f0: s.f0 * (1 + bumpA),
    f1: s.f1 * (1 + FUNDS[1].weight * bumpA + (1 - FUNDS[1].weight) * bumpB),
  }));
  let [value, discount, x] = [0, 1, 0];
  for (let ahead = 0; t + ahead < LAST_MONTH; ahead++) {
    const { regime, shocks } = draws[ahead];
    const interest = -bondLog(bumped, ahead, x, 1);
    const [growthA, growthB] = [0, 1].map((index) => {
      const volatility = VOLATILITIES[index][regime];
      return Math.exp(interest - volatility ** 2 / 24 + (sign * volatility * shocks[index]) / Math.sqrt(12));
    });
    const next = discount * Math.exp(-interest);
    x = PHI * x + sign * ETA * shocks[2];
    for (let at = 0; at < own.length; at++) {
      if (own[at].n === 0) continue;
      step(POLICIES[at], own[at], t + ahead + 1, growthA, growthB, bumped, ahead + 1, x);
      value += next * (flows.claims - flows.closingFees) - discount * flows.openingRider;
    }
    discount = next;
  }
  return value;
}

/** The value, the two deltas and ∂V/∂x, over antithetic pairs of paths. */
function greeksAt(states, t, curve, startRegime, pairs, random) {
  const sums = [0, 0, 0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    let regime = random.uniform() < startRegime ? 1 : 0;
    const draws = Array.from({ length: LAST_MONTH - t }, () => {
      const [first, second, third] = [random.normal(), random.normal(), random.normal()];
      const mixed = (correlation, own) => correlation * first + Math.sqrt(1 - correlation ** 2) * own;
      const draw = { regime, shocks: [first, mixed(INDEX_CORRELATION, second), mixed(RATE_CORRELATION, third)] };
      regime = random.uniform() < (regime === 1 ? 1 - LEAVE_VOLATILE : LEAVE_CALM) ? 1 : 0;
      return draw;
    });
    for (const sign of [1, -1]) {
      const value = pathValue(states, t, curve, draws, sign, [0, 0, 0]);
      sums[0] += value;
      for (let greek = 0; greek < 3; greek++)
        sums[greek + 1] +=
          (pathValue(
            states,
            t,
            curve,
            draws,
            sign,
            [0, 1, 2].map((at) => (at === greek ? 1e-6 : 0)),
          ) -
            value) /
          1e-6;
    }
  }
  return sums.map((sum) => sum / (2 * pairs));
}

/**
 * One scenario's loss, or its reserve, with the hedge and without. A scenario has `returns` for a and then b,
 * `regimes` and `rateFactors`. With no `pairs` nothing is simulated, and only the figure with no hedge is right.
 */
export function bruteForce({ returns, regimes, rateFactors }, { everyMonths, cost, bondYears, reserve }, pairs, seed) {
  const months = regimes.length;
  const random = generator(seed);
  const today = B.map((_, s) => todayLog(s));
  const xAt = (t) => (t > 0 ? rateFactors[t - 1] : 0);
  const bond = (t, s) => Math.exp(bondLog(today, t, xAt(t), s));
  const states = POLICIES.map(({ funds, count, death, living, balance = 0 }) => ({
    ...{ f0: funds[0], f1: funds[1], n: count, death: death?.amount ?? 0, living: living?.amount ?? 0, balance },
  }));
  const greeks = (t, regime) =>
    greeksAt(
      states,
      t,
      Array.from({ length: 120 }, (_, s) => Math.log(bond(t, s))),
      regime,
      pairs,
      random,
    );
  const chargeAt = (policy, t) => reserve?.surrenderCharges[Math.floor((policy.past + t) / 12)] ?? 0;
  const total = (share) => states.reduce((sum, s, at) => sum + s.n * (s.f0 + s.f1) * share(POLICIES[at]), 0);
  const [account, cashValue] = [total(() => 1), total((policy) => 1 - chargeAt(policy, 0))];

  let [discount, cash, trading, bought] = [1, 0, 0, 0];
  let held = [0, 0, 0];
  const greatest = { hedged: Number.NEGATIVE_INFINITY, unhedged: Number.NEGATIVE_INFINITY };
  function trade(t) {
    const [, a, b, rho] = t < months && pairs > 0 ? greeks(t, regimes[t]) : [0, 0, 0, 0];
    const wanted = [a, b, -rho / B[12 * bondYears]];
    trading += cost * discount * wanted.reduce((sum, amount, at) => sum + Math.abs(amount - held[at]), 0);
    [held, bought] = [wanted, t];
  }
  trade(0);
  for (let t = 1; t <= months; t++) {
    const next = discount * bond(t - 1, 1);
    const left = bought + 12 * bondYears - t;
    const growths = [
      Math.exp(returns[t - 1]),
      Math.exp(returns[months + t - 1]),
      bond(t, left) / bond(t - 1, left + 1),
    ];
    trading -= held.reduce((sum, amount, at) => sum + amount * (next * growths[at] - discount), 0);
    held = held.map((amount, at) => amount * growths[at]);
    for (const [at, s] of states.entries()) {
      if (s.n === 0) continue;
      const { perPolicy = 0, inflation = 0, ofAccount = 0 } = reserve?.expenses ?? {};
      cash +=
        (discount * s.n * (perPolicy * (1 + inflation) ** Math.floor((t - 1) / 12) + ofAccount * (s.f0 + s.f1))) / 12;
      step(POLICIES[at], s, t, growths[0], growths[1], today, t, xAt(t));
      cash += next * (flows.claims - flows.closingFees - flows.lapsed * chargeAt(POLICIES[at], t - 1));
      cash -= discount * (reserve ? flows.openingFees : flows.openingRider);
    }
    discount = next;
    if (t % everyMonths === 0 || t === months) trade(t);
    if (t === months && t < LAST_MONTH)
      cash += discount * greeks(t, regimes[t - 1] === 1 ? 1 - LEAVE_VOLATILE : LEAVE_CALM)[0];
    if (t < months && !(reserve && t % 12 === 0)) continue;
    const spare =
      t === months ? 0 : discount * total((policy) => (reserve.workingReserve === "none" ? 1 : chargeAt(policy, t)));
    greatest.hedged = Math.max(greatest.hedged, cash + trading - spare);
    greatest.unhedged = Math.max(greatest.unhedged, cash - spare);
  }
  const figure = (amount) => (reserve ? Math.max(cashValue, account + amount) : amount);
  return { hedged: figure(greatest.hedged), unhedged: figure(greatest.unhedged) };
}
