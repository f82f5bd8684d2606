// A fixed, weighted sample of a book's policies, and its loss under a hedge from a function of their features.
import { z } from "zod";
import { typedArray } from "../../compute/job.js";
import { scheduleOf } from "../../contracts/book/schedule.js";
import { initialState, type PolicyState } from "../../contracts/book/step.js";
import { SLOTS } from "../../contracts/book/valuer.js";
import { LANES } from "../../kernels/inner.js";
import { type BookMarket, makeBookMarket } from "../../markets/book-market.js";
import { type Scenario, type Scenarios, scenarioAt } from "../../markets/scenarios.js";
import { FEATURES, OUTPUTS, type Outlook, outlookOf, PolicyReader, scaleOf } from "./features.js";
import { InnerSimulation } from "./inner.js";
import { addEvenly, addFlows, FLOW, FLOWS, ledgerLayout } from "./ledger.js";
import { Outer } from "./outer.js";
import { project } from "./projection.js";
import { type Design, gatherMembers, sampleRows } from "./sampling.js";
import { settle } from "./settle.js";
import { membersSchema, outlasts, type Setup, setupSchema, withoutHedge } from "./setup.js";

export const modelPointsSchema = z
  .object({
    setup: setupSchema,
    members: membersSchema,
    weights: typedArray<Float64Array>(Float64Array),
    /** The ledger's rows that take the points' centres off, and add the whole book's back. */
    centres: typedArray<Float64Array>(Float64Array),
  })
  .refine(
    ({ setup, members, weights, centres }) =>
      weights.length === members.policies.length && centres.length === ledgerLayout(setup).positionsAt,
  );

export type ModelPoints = z.output<typeof modelPointsSchema>;

export function modelPointsOf(setup: Setup, design: Design, most: number): ModelPoints {
  const count = Math.min(most, design.policies.length);
  const sample = sampleRows(design, count, 0.5);
  const { members, draws } = gatherMembers(design, [
    { members: sample.rows, weights: sample.weights, groups: null, first: 0, count },
  ]);
  const weights = new Float64Array(members.policies.length);
  for (const [at, member] of draws[0].members.entries()) weights[member] += sample.weights[at];
  const [layout, centres] = [ledgerLayout(setup), design.centreFlows.slice()];
  for (const [at, { end }] of members.policies.entries())
    addEvenly(layout, centres, members.products[at], Math.min(end, setup.months), -weights[at] * members.centres[at]);
  return { setup, members, weights, centres };
}

/** Gives OUTPUTS values for each row of features. */
export type GreekRule = (features: Float32Array) => Float32Array;

/** The rows that the rule takes at once, which stay in the processor's cache. */
export const RULE_ROWS = 128;
/** A policy is no longer hedged once its discounted money at stake is this share of what it was. */
const NEGLIGIBLE = 0.01;
/** Every scenario values the points at a horizon on the same so many blocks of paths, so their errors mostly cancel. */
const FIXED_BLOCKS = 48;
/** Below a reserve's floor, a prediction keeps this share of its distance, which breaks the ties. */
const BELOW_FLOOR = 1e-7;

/** Collects policies' dates, and adds the rule's positions for them to a ledger. */
class RuleQueue {
  private readonly features = new Float32Array(RULE_ROWS * FEATURES.length);
  /** By row, instrument and output: what 1 of the output buys. */
  private readonly amounts: Float64Array;
  /** Where each row's positions lie in the ledger. */
  private readonly places = new Int32Array(RULE_ROWS);
  private readonly reader: PolicyReader;
  private readonly instruments: Int32Array;
  private readonly perBond: number;
  private rows = 0;

  constructor(
    private readonly rule: GreekRule,
    private readonly ledger: Float64Array,
    { hedge }: Setup,
    market: BookMarket,
  ) {
    this.reader = new PolicyReader(market);
    this.instruments = Int32Array.from(hedge.instruments);
    this.perBond = -1 / market.rates.loadings[hedge.bondMonths];
    this.amounts = new Float64Array(RULE_ROWS * hedge.instruments.length * OUTPUTS);
  }

  /** `stake` is the money that the rule's shares apply to. */
  add(outlook: Outlook, state: PolicyState, month: number, outer: Outer, stake: number): void {
    const { reader, instruments, amounts, rows } = this;
    const { exposures, tilts } = reader;
    reader.read(outlook, state, month, outer, this.features, rows * FEATURES.length);
    for (
      let instrument = 0, at = rows * instruments.length * OUTPUTS;
      instrument < instruments.length;
      instrument++, at += OUTPUTS
    ) {
      const index = instruments[instrument];
      if (index < exposures.length) {
        amounts[at] = stake * exposures[index];
        amounts[at + 1] = stake * tilts[index];
      } else amounts[at + 2] = stake * reader.duration * this.perBond;
    }
    this.places[rows] = outer.layout.positionsAt + (month / outer.setup.hedge.everyMonths) * instruments.length;
    if (++this.rows === RULE_ROWS) this.flush();
  }

  flush(): void {
    const { amounts, places, ledger, instruments, rows } = this;
    if (rows === 0) return;
    const outputs = this.rule(this.features.subarray(0, rows * FEATURES.length));
    for (let row = 0, at = 0; row < rows; row++) {
      const level = outputs[row * OUTPUTS];
      const tilt = outputs[row * OUTPUTS + 1];
      const rho = outputs[row * OUTPUTS + 2];
      for (let place = places[row], end = place + instruments.length; place < end; place++, at += OUTPUTS)
        ledger[place] += amounts[at] * level + amounts[at + 1] * tilt + amounts[at + 2] * rho;
    }
    this.rows = 0;
  }
}

export function lossesOfPoints(
  { setup, members, weights, centres }: ModelPoints,
  scenarios: Scenarios,
  rule: GreekRule,
): Float64Array {
  const { months, basis } = setup;
  const layout = ledgerLayout(setup);
  const market = makeBookMarket(setup.market);
  const outlooks = members.policies.map((policy) => outlookOf(scheduleOf(policy, basis)));
  const hasHorizon = members.policies.some((policy) => outlasts(policy, setup));
  const inner = hasHorizon ? new InnerSimulation(withoutHedge(setup), market, true) : null;
  const [ledger, flows] = [new Float64Array(layout.size), new Float64Array(layout.periods * FLOWS)];
  const queue = new RuleQueue(rule, ledger, setup, market);

  function owedBy(outer: Outer, states: readonly PolicyState[]): number {
    let sum = 0;
    inner?.start(outer, ["model points"]);
    for (let first = 0; inner && first < states.length; first += SLOTS) {
      const schedules = outlooks.slice(first, first + SLOTS).map(({ schedule }) => schedule);
      for (const [slot, schedule] of schedules.entries()) inner.hold(slot, schedule);
      inner.owed(schedules, states.slice(first, first + SLOTS), FIXED_BLOCKS).forEach((value, at) => {
        sum += (weights[first + Math.floor(at / LANES)] * value) / LANES;
      });
    }
    return sum;
  }

  return new Float64Array(scenarios.count).map((_, row) => {
    const outer = new Outer(setup, market, scenarioAt(scenarios, row));
    ledger.fill(0).set(centres);
    const states = outlooks.map((outlook, point) => {
      let least = 0;
      function onDate(state: PolicyState, month: number): void {
        const stake = weights[point] * state.inForce * scaleOf(state);
        if (month === 0) least = NEGLIGIBLE * stake;
        if (stake * outer.path.discounts[month] > least) queue.add(outlook, state, month, outer, stake);
      }
      const state = project(setup, outlook.schedule, outer.path, flows, layout.instruments > 0 ? onDate : undefined);
      addFlows(
        layout,
        ledger,
        members.products[point],
        Math.min(months, outlook.schedule.policy.end),
        flows,
        weights[point],
      );
      return state;
    });
    queue.flush();
    ledger[layout.positionsAt - layout.width + FLOW.left] += owedBy(outer, states);
    const { figure, unfloored } = settle(outer, ledger);
    return figure + BELOW_FLOOR * (unfloored - figure);
  });
}

/** The points' features at the start of a scenario, row after row. */
export function featuresToday({ setup, members }: ModelPoints, scenario: Scenario): Float32Array {
  const market = makeBookMarket(setup.market);
  const [reader, outer] = [new PolicyReader(market), new Outer(setup, market, scenario)];
  const features = new Float32Array(members.policies.length * FEATURES.length);
  for (const [at, policy] of members.policies.entries())
    reader.read(
      outlookOf(scheduleOf(policy, setup.basis)),
      initialState(policy, setup.basis),
      0,
      outer,
      features,
      at * FEATURES.length,
    );
  return features;
}
