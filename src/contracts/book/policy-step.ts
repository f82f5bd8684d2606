// A policy's month, for a holder who lives through it. The kernel's walk is held to this by a test.
import type { Policy } from "./policy.js";

/** A step changes it in place. */
export interface PolicyState {
  fund: number;
  deathBase: number;
  livingBase: number;
  /** What may still be withdrawn. */
  balance: number;
}

/** The bases grow, and the holder withdraws. Gives what the insurer pays. */
function passAnniversary({ death, living }: Policy, state: PolicyState): number {
  if (death) state.deathBase = Math.max(state.deathBase * (1 + death.rollUp), death.ratchets ? state.fund : 0);
  if (!living) return 0;
  state.livingBase = Math.max(state.livingBase * (1 + living.rollUp), living.ratchets ? state.fund : 0);
  const withdrawal = Math.min(living.withdrawalRate * state.livingBase, state.balance);
  const shortfall = Math.max(withdrawal - state.fund, 0);
  state.fund = Math.max(state.fund - withdrawal, 0);
  state.deathBase = Math.max(state.deathBase - withdrawal, 0);
  state.balance -= withdrawal;
  return shortfall;
}

/** The living benefit falls due. Gives what the insurer pays. */
function passPayday({ living }: Policy, state: PolicyState): number {
  if (!living) return 0;
  if (living.benefit === "withdrawal") return Math.max(state.balance - state.fund, 0);
  const topUp = Math.max(state.livingBase - state.fund, 0);
  state.fund = state.livingBase = Math.max(state.fund, state.livingBase);
  return topUp;
}

export function isAnniversary({ monthsInForce }: Policy, month: number): boolean {
  return (monthsInForce + month) % 12 === 0;
}

export function isPayday({ maturity, end }: Policy, month: number): boolean {
  return month === maturity || month === end;
}

export function initialState(policy: Policy): PolicyState {
  const { account, death, living } = policy;
  const state = {
    fund: account,
    deathBase: death?.amount ?? 0,
    livingBase: living?.amount ?? 0,
    balance: living?.balance ?? 0,
  };
  if (policy.isAnniversaryDue) passAnniversary(policy, state);
  return state;
}

/** Moves the state into `month`, given the index's growth factor. Gives the living benefits that the insurer pays. */
export function stepPolicy(policy: Policy, state: PolicyState, growth: number, month: number): number {
  state.fund *= growth * (1 - policy.fee / 12);
  const shortfall = isAnniversary(policy, month) ? passAnniversary(policy, state) : 0;
  return shortfall + (isPayday(policy, month) ? passPayday(policy, state) : 0);
}
