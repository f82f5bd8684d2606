// What stage one keeps of its derivatives: a few of each scenario's policies and dates, as the delta proxy reads them.
import type { Schedule } from "../../contracts/book/schedule.js";
import { LANES } from "../../kernels/inner.js";
import type { BookMarket } from "../../markets/book-market.js";
import { FEATURES, OUTPUTS, outlookOf, PolicyReader, scaleOf } from "./features.js";
import { FLOWS, ledgerLayout } from "./ledger.js";
import type { Outer } from "./outer.js";
import { project } from "./projection.js";
import type { Setup } from "./setup.js";

/** In each scenario. A policy's dates share their paths, so more of them would add little. */
export const EXAMPLES = 64;

/** An example is the money that it stands for, its features, and then its outputs' gates and targets. */
export const EXAMPLE = { weight: 0, features: 1, gates: 1 + FEATURES.length, targets: 1 + FEATURES.length + OUTPUTS };
export const EXAMPLE_WIDTH = EXAMPLE.targets + OUTPUTS;

/** What the inner simulation found for one draw. */
interface Found {
  readonly greeks: Float64Array;
  readonly dates: number;
  readonly innerPaths: number;
  readonly weight: number;
}

export class ExampleWriter {
  private readonly reader: PolicyReader;
  private readonly flows: Float64Array;
  /** The discounted money at stake up to each date. */
  private readonly stakes: Float64Array;
  private readonly means: Float64Array;

  constructor(
    private readonly setup: Setup,
    market: BookMarket,
  ) {
    const { periods, dates } = ledgerLayout(setup);
    this.reader = new PolicyReader(market);
    this.flows = new Float64Array(periods * FLOWS);
    this.stakes = new Float64Array(dates);
    this.means = new Float64Array(market.indices.length + 1);
  }

  /** Fills the examples that fall to one of a scenario's draws. It picks dates by the money at stake, from a uniform `lot`. */
  write(
    examples: Float32Array,
    outer: Outer,
    schedule: Schedule,
    found: Found,
    draw: number,
    draws: number,
    lot: number,
  ): void {
    const [first, end] = [draw, draw + 1].map((place) => Math.floor((place * EXAMPLES) / draws));
    if (first === end) return;
    const { setup, reader, flows, stakes, means } = this;
    const { everyMonths } = setup.hedge;
    let total = 0;
    project(setup, schedule, outer.path, flows, (state, month) => {
      if (month / everyMonths < found.dates) total += outer.path.discounts[month] * state.inForce * scaleOf(state);
      stakes[month / everyMonths] = total;
    });
    const outlook = outlookOf(schedule);
    const share = total / (end - first);
    let next = first;
    project(setup, schedule, outer.path, flows, (state, month) => {
      const date = month / everyMonths;
      for (; next < end && (next - first + lot) * share < stakes[date]; next++) {
        const at = next * EXAMPLE_WIDTH;
        means.fill(0);
        for (let place = 0; place < means.length * LANES; place++)
          means[Math.floor(place / LANES)] +=
            found.greeks[date * means.length * LANES + place] / (found.innerPaths * state.inForce * scaleOf(state));
        examples[at + EXAMPLE.weight] = found.weight * share;
        reader.read(outlook, state, month, outer, examples, at + EXAMPLE.features);
        reader.aim(means, examples, at + EXAMPLE.gates);
      }
    });
  }
}
