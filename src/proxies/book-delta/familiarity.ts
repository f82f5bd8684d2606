// Whether a book and its market are like those on which a saved network was trained.
import { firstDifference } from "../../compute/workspace.js";
import { FEATURES, WATCHED } from "../../hedging/book/features.js";
import { featuresToday, type ModelPoints } from "../../hedging/book/model-points.js";
import type { Setup } from "../../hedging/book/setup.js";
import type { Scenario } from "../../markets/scenarios.js";
import { listed } from "../../text/wording.js";
import type { BookDelta } from "./saved.js";

/** How far beyond its range in training a feature may lie, as a share of that range, and of its own size. */
const ROOM = { ofRange: 0.1, ofSize: 0.02 };

/** What the Greeks depend on, but the network does not read. Today's curve and the real-world means are not among it. */
function unreadOf({ market, basis: { lapse, conventions } }: Setup): object {
  const book = { lapse, conventions };
  if (market.type !== "indices") return { book, market: { ...market, riskFreeRate: null, mean: null } };
  const indices = Object.entries(market.indices).map(([name, { annualVolatility }]) => [name, { annualVolatility }]);
  return { book, market: { ...market, indices: Object.fromEntries(indices), rates: { ...market.rates, curve: null } } };
}

/** Each completes a sentence that begins with the model's name. */
export function doubtsAboutBook(
  { ranges, points: trained }: BookDelta,
  points: ModelPoints,
  scenario: Scenario,
): string[] {
  if (points.setup.hedge.instruments.length === 0) return [];
  if (!ranges) return ["was trained with no hedge, so it knows no deltas"];
  const features = featuresToday(points, scenario);
  const outside = WATCHED.filter((name) => {
    const feature = FEATURES.indexOf(name);
    const [least, most] = ranges[feature];
    const room = ROOM.ofRange * (most - least) + ROOM.ofSize * Math.abs(most);
    return features.some(
      (value, at) => at % FEATURES.length === feature && (value < least - room || value > most + room),
    );
  });
  const difference = firstDifference(unreadOf(trained.setup), unreadOf(points.setup));
  return [
    ...(outside.length > 0 ? [`meets policies or rates outside its training, in: ${listed(outside, 20)}`] : []),
    ...(difference ? [`was trained on other assumptions: ${difference}`] : []),
  ];
}
