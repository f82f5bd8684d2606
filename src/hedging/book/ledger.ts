// A ledger holds all that is linear in a book's policies along one scenario, so the ledgers of policies add up.
//
// It has a row for each period, and then the amounts that the hedge buys, by date and instrument. A loss has one period,
// and a reserve one for each year. A row holds the period's discounted flows, each signed as it adds to the loss.
import type { Setup } from "./setup.js";

/** `left` is the change in what is still owed: the liability at a horizon, or less the assets that a reserve counts on. */
export const FLOW = { claims: 0, fees: 1, expenses: 2, charges: 3, left: 4 } as const;
/** After those, a row has each product's flows less its hedge's gains. */
export const FLOWS = 5;

export interface LedgerLayout {
  readonly periods: number;
  /** The months in each period but the last. */
  readonly span: number;
  readonly width: number;
  readonly dates: number;
  readonly instruments: number;
  readonly positionsAt: number;
  readonly size: number;
}

export function periodMonths({ months, reserve }: Setup): number {
  return reserve ? 12 : months;
}

export function ledgerLayout(setup: Setup): LedgerLayout {
  const { months, hedge, products } = setup;
  const span = periodMonths(setup);
  const [periods, dates] = [Math.ceil(months / span), Math.ceil(months / hedge.everyMonths)];
  const [width, instruments] = [FLOWS + products, hedge.instruments.length];
  const positionsAt = periods * width;
  return { periods, span, width, dates, instruments, positionsAt, size: positionsAt + dates * instruments };
}

/** Adds an amount to the claims and to a product, spread evenly over the months in which a policy runs. */
export function addEvenly(
  { span, width }: LedgerLayout,
  ledger: Float64Array,
  product: number,
  months: number,
  amount: number,
): void {
  for (let start = 0, row = 0; start < months; start += span, row += width) {
    const share = (amount * Math.min(span, months - start)) / months;
    ledger[row + FLOW.claims] += share;
    ledger[row + FLOWS + product] += share;
  }
}

/** Adds a policy's flows, which have FLOWS values for each period. */
export function addFlows(
  { span, width }: LedgerLayout,
  ledger: Float64Array,
  product: number,
  months: number,
  flows: Float64Array,
  weight: number,
): void {
  for (let period = 0; period * span < months; period++) {
    for (let flow = 0; flow < FLOWS; flow++) {
      const amount = weight * flows[period * FLOWS + flow];
      ledger[period * width + flow] += amount;
      ledger[period * width + FLOWS + product] += amount;
    }
  }
}
