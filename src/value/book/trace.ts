// One policy's months on one path, with each cash flow by name, for checking in a spreadsheet.
import { pathInBlock } from "../../contracts/book/inner-path.js";
import { monthsOld } from "../../contracts/book/life.js";
import type { Book } from "../../contracts/book/load.js";
import type { Policy } from "../../contracts/book/policy.js";
import { scheduleOf } from "../../contracts/book/schedule.js";
import { fundPath, initialState, MonthFlows, netCashFlow, stepPolicy } from "../../contracts/book/step.js";
import { fillGiven, type GivenPaths } from "../../contracts/book/value-job.js";
import { InputError } from "../../input/error.js";
import type { Cell, CsvColumn } from "../../io/csv-writer.js";
import { PathBlock } from "../../kernels/policy/paths.js";
import type { BookMarket } from "../../markets/book-market.js";
import { listed, quoted } from "../../text/wording.js";

export function tracedPolicy({ rows, source }: Book, id: string): Policy {
  const row = rows.find((other) => other.id === id);
  if (!row)
    throw new InputError(
      `--trace is ${quoted(id)}, but ${source} has no such id. Its ids are ${listed(
        rows.map((other) => quoted(other.id)),
        3,
      )}.`,
    );
  if (row.policy.end === 0) throw new InputError(`--trace is ${quoted(id)}, but that policy has matured.`);
  return row.policy;
}

/** On the first of the given paths, or else on one that is drawn. */
export function traceColumns(
  policy: Policy,
  { basis }: Book,
  market: BookMarket,
  given: GivenPaths | null,
  seed: number,
): CsvColumn[] {
  const { end } = policy;
  const block = new PathBlock(market, basis.funds);
  block.start([seed, "trace"]);
  if (given) fillGiven(block, given, 0, end);
  else block.simulate(end, market.firstState);
  const path = fundPath(pathInBlock(block, 0, end, market), basis.funds);
  const schedule = scheduleOf(policy, basis);
  const state = initialState(policy, basis);
  const flows = new MonthFlows();
  const lines = Array.from({ length: end }, (_, before): Record<string, Cell> => {
    const month = before + 1;
    const opening = { accountAtStart: state.account, inForceAtStart: state.inForce };
    stepPolicy(schedule, state, month, path, flows);
    return {
      month,
      age: (monthsOld(policy, basis.conventions) + month) / 12,
      ...Object.fromEntries(market.indices.map((name, index) => [`factor_${name}`, path.growth[index * end + before]])),
      discountAtStart: path.discounts[before],
      discountAtEnd: path.discounts[month],
      accountAtStart: opening.accountAtStart,
      ...{ growth: flows.growth, fee: flows.fee, fundFees: flows.fundFees, feeOnBase: flows.baseFee },
      ...{ withdrawal: flows.withdrawn, topUp: flows.topUp, accountAtEnd: state.account },
      ...Object.fromEntries(policy.holdings.map((fund, at) => [`fund_${basis.funds[fund].name}`, state.funds[at]])),
      deathBase: policy.death && state.deathBase,
      livingBase: policy.living && state.livingBase,
      withdrawalBalance: policy.living?.benefit === "withdrawal" ? state.balance : null,
      inForceAtStart: opening.inForceAtStart,
      inForceAtEnd: state.inForce,
      riderFeesAtStart: flows.openingRiderFees,
      riderFeesAtEnd: flows.closingRiderFees,
      ...{
        deathClaims: flows.deathClaims,
        withdrawalClaims: flows.withdrawalClaims,
        maturityClaims: flows.maturityClaims,
      },
      accountsLapsed: flows.accountsLapsed,
      presentValue: netCashFlow(flows, month, path),
    };
  });
  return Object.keys(lines[0]).map((name) => ({ name, cell: (row) => lines[row][name] }));
}
