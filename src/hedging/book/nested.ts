// Nested simulation of the policies that stand for a book in a scenario, into a ledger for each independent group.
import { z } from "zod";
import { streamKeySchema } from "../../compute/job.js";
import { type Schedule, scheduleOf } from "../../contracts/book/schedule.js";
import type { PolicyState } from "../../contracts/book/step.js";
import { LANES } from "../../kernels/inner.js";
import { type BookMarket, makeBookMarket } from "../../markets/book-market.js";
import { RandomStream } from "../../math/random.js";
import { GROUPS, groupSizes, MAX_INNER_PATHS } from "../plan.js";
import { EXAMPLE_WIDTH, EXAMPLES, ExampleWriter } from "./examples.js";
import { InnerSimulation } from "./inner.js";
import { addEvenly, addFlows, FLOW, FLOWS, ledgerLayout } from "./ledger.js";
import type { Outer } from "./outer.js";
import { project } from "./projection.js";
import { type Draws, type Members, outlasts, type Setup } from "./setup.js";

/** How each drawn policy is simulated. */
export const methodSchema = z.object({
  innerPaths: z.int().min(1).max(MAX_INNER_PATHS),
  sampling: z.enum(["shared", "independent"]),
  /** A scenario's number, and the place of its first draw, complete its stream's key. */
  stream: streamKeySchema,
  /** The blocks of paths at a horizon, for each policy. */
  horizonBlocks: z.number().positive().max(MAX_INNER_PATHS),
  /** Whether one month at random stands for a year's deaths and fees. */
  isRough: z.boolean(),
  keepsExamples: z.boolean(),
});

export type Method = z.output<typeof methodSchema>;

/** At a horizon, the usual blocks of paths for each block at a hedge date. */
export const HORIZON_BLOCKS = 4;

/** The policies that share their paths at a horizon. */
const CHUNK = 16;

export interface Ledgers {
  /** One after another, by group. */
  readonly ledgers: Float64Array;
  /** What the delta proxy learns from. Those of a scenario's other parts are 0, so the parts add up. */
  readonly examples: Float32Array;
}

export class NestedSimulation {
  readonly market: BookMarket;
  private readonly inner: InnerSimulation;
  private readonly schedules: Schedule[] = [];
  private readonly flows: Float64Array;
  private readonly positions: Float64Array;
  private readonly writer: ExampleWriter;

  constructor(
    private readonly setup: Setup,
    private readonly members: Members,
    private readonly method: Method,
  ) {
    const { periods, dates, instruments } = ledgerLayout(setup);
    this.market = makeBookMarket(setup.market);
    this.inner = new InnerSimulation(setup, this.market, method.isRough);
    this.writer = new ExampleWriter(setup, this.market);
    this.flows = new Float64Array(periods * FLOWS);
    this.positions = new Float64Array(dates * instruments);
  }

  private scheduleAt(member: number): Schedule {
    this.schedules[member] ??= scheduleOf(this.members.policies[member], this.setup.basis);
    return this.schedules[member];
  }

  /** The amounts to buy, from the mean Greeks of the pairs of paths from `from` up to `to`, which hold `paths` paths. */
  private positionsOf(dates: number, from: number, to: number, paths: number): Float64Array {
    const { positions, inner, market } = this;
    const { instruments, bondMonths } = this.setup.hedge;
    const { greeks, greekCount } = inner;
    const { length } = instruments;
    for (let at = 0; at < length; at++) {
      const greek = instruments[at];
      const scale = (greek < market.indices.length ? 1 : -1 / market.rates.loadings[bondMonths]) / paths;
      for (let date = 0, row = greek * LANES; date < dates; date++, row += greekCount * LANES) {
        let sum = 0;
        for (let lane = row + from; lane < row + to; lane++) sum += greeks[lane];
        positions[date * length + at] = scale * sum;
      }
    }
    return positions;
  }

  /** Adds the liability at the horizon of the draws from `first` on, which are in the kernel's slots. */
  private addOwed(outer: Outer, draws: Draws, first: number, states: PolicyState[], ledgers: Float64Array[]): void {
    const { periods, width } = outer.layout;
    const schedules = states.map((_, slot) => this.scheduleAt(draws.members[first + slot]));
    const owed = this.inner.owed(schedules, states, Math.ceil(states.length * this.method.horizonBlocks));
    owed.forEach((value, at) => {
      const draw = first + Math.floor(at / LANES);
      const amount = (draws.weights[draw] * value) / (draws.groups ? LANES : 1);
      const ledger = ledgers[draws.groups?.[draw] ?? at % LANES];
      ledger[(periods - 1) * width + FLOW.left] += amount;
      ledger[(periods - 1) * width + FLOWS + this.members.products[draws.members[draw]]] += amount;
    });
  }

  /** `number` is the scenario's place in the whole set. */
  run(outer: Outer, draws: Draws, number: number): Ledgers {
    const { setup, members, inner, flows } = this;
    const { innerPaths, sampling, stream, keepsExamples } = this.method;
    const { layout, path } = outer;
    const key = [...stream, number, draws.first];
    const all = new Float64Array(GROUPS * layout.size);
    const ledgers = Array.from({ length: GROUPS }, (_, group) =>
      all.subarray(group * layout.size, (group + 1) * layout.size),
    );
    const isHedged = layout.instruments > 0;
    const examples = new Float32Array(keepsExamples ? EXAMPLES * EXAMPLE_WIDTH : 0);
    const lots = keepsExamples ? new RandomStream([...key, "examples"]) : null;
    const sizes = groupSizes(innerPaths);
    const hasHorizon = draws.members.some((member) => outlasts(members.policies[member], setup));
    if (isHedged || hasHorizon) inner.start(outer, key);

    let states: PolicyState[] = [];
    draws.members.forEach((member, draw) => {
      const schedule = this.scheduleAt(member);
      const [weight, product, own] = [draws.weights[draw], members.products[member], draws.groups?.[draw]];
      const months = Math.min(setup.months, schedule.policy.end);
      const slot = states.length;
      if (isHedged || outlasts(schedule.policy, setup)) inner.hold(slot, schedule);
      const { dates, state } = isHedged
        ? inner.hedge(slot, schedule, innerPaths, sampling, flows)
        : { dates: 0, state: project(setup, schedule, path, flows) };
      states.push(state);
      for (let group = own ?? 0; group < (own ?? GROUPS - 1) + 1; group++) {
        addFlows(layout, ledgers[group], product, months, flows, weight);
        addEvenly(layout, ledgers[group], product, months, -weight * members.centres[member]);
        if (dates === 0 || (own === undefined && sizes[group] === 0)) continue;
        const positions =
          own === undefined
            ? this.positionsOf(dates, group, group + 1, sizes[group])
            : this.positionsOf(dates, 0, LANES, innerPaths);
        outer.addPositions(ledgers[group], product, positions, dates, weight);
      }
      if (lots && dates > 0) {
        const found = { greeks: inner.greeks, dates, innerPaths, weight: draws.groups ? weight / GROUPS : weight };
        this.writer.write(examples, outer, schedule, found, draws.first + draw, draws.count, lots.uniform());
      }
      const isFull = states.length === CHUNK || draw === draws.members.length - 1 || draws.groups?.[draw + 1] !== own;
      if (hasHorizon && isFull) this.addOwed(outer, draws, draw - slot, states, ledgers);
      if (!hasHorizon || isFull) states = [];
    });
    return { ledgers: all, examples };
  }
}
