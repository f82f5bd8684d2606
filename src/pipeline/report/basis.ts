// What the reports of a pipeline say that they rest on.

import { bookFiles } from "../../contracts/book/schema.js";
import type { HedgedModel } from "../../hedging/model.js";
import { marketFiles } from "../../markets/book-market.js";
import { blendOf } from "../../proxies/blend.js";
import type { Assumption } from "../../report/basis.js";
import { formatCount } from "../../text/format.js";
import { listed } from "../../text/wording.js";
import { type Pipeline, scenarioPaths } from "../spec/pipeline.js";
import { locateModel } from "../store/saved-proxy.js";

/** Every file and model's folder that the pipeline reads. */
export function inputPaths({ book, market, scenarios, stageOne, stageTwo, proxies }: Pipeline): string[] {
  const models = proxies.flatMap(({ load, from }) => load ?? from ?? []).map(locateModel);
  const tables = proxies.flatMap((proxy) => [proxy.file, blendOf(proxy)?.lossFile]);
  const held = book && market ? [...bookFiles(book), ...marketFiles(market)] : [];
  return [...held, ...scenarioPaths({ scenarios }), stageOne.lossFile, stageTwo.lossFile, ...tables, ...models].filter(
    (path) => path !== undefined,
  );
}

export function assumptionsOf(pipeline: Pipeline, model: HedgedModel | null): Assumption[] {
  const { scenarios, stageTwo, seed } = pipeline;
  const own = { label: "Losses", words: "They come from your own model, whose assumptions tailnest does not know." };
  const source =
    scenarios.count === undefined
      ? `Read from ${listed(scenarioPaths(pipeline), 4)}, and taken as equally likely.${model ? ` The market above serves only for the hedge${scenarios.yields ? "" : " and for discounting"}.` : ""}`
      : `${formatCount(scenarios.count)}, drawn from that market with seed ${scenarios.seed ?? seed}.`;
  return [
    ...(model?.assumptions ?? []),
    ...(model && stageTwo.lossFile === undefined ? [] : [own]),
    { label: "Scenarios", words: source },
  ];
}
