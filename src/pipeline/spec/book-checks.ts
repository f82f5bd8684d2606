// Keys that go only with a book, or only without one. They are checked before any default is filled in.
import { z } from "zod";
import { RESERVE_LEVELS } from "../../hedging/schema.js";
import { ONLY_INDEX } from "../../markets/scenarios.js";
import { bookDeltaKeys } from "../../proxies/book-delta/schema.js";
import { contractDelta } from "../../proxies/contract-delta.js";
import { isDrawn } from "./pipeline.js";
import { DEFAULT_LEVEL, type PipelineFile } from "./schema.js";

const BOOK_OF_ONE = "One policy is a book of one.";

function* withoutBook(file: PipelineFile): Generator<string> {
  const { market, hedge, horizonMonths, reserve, stageOne, stageTwo, standard, proxies = [] } = file;
  const keys = {
    ...{ horizonMonths, reserve },
    ...{
      "stageOne.policies": stageOne.policies,
      "stageTwo.policies": stageTwo.policies,
      "standard.policies": standard?.policies,
    },
  };
  for (const [key, value] of Object.entries(keys)) if (value != null) yield `${key} needs a book. ${BOOK_OF_ONE}`;
  for (const proxy of proxies.filter(({ type }) => type === "delta")) {
    const key = Object.keys(bookDeltaKeys).find((name) => name in proxy);
    if (key) yield `the proxy ${proxy.name} has ${key}, which only a book's delta proxy reads.`;
  }
  if (stageOne.lossFile !== undefined && !isDrawn(file) && !file.contract) {
    if (hedge) yield "hedge needs a contract or a book, and these losses are from your own model.";
    return;
  }
  if (market?.type === "indices") yield `the market indices takes a book, and not a contract. ${BOOK_OF_ONE}`;
  const other = hedge?.instruments?.find((name) => name !== ONLY_INDEX);
  if (other !== undefined)
    yield `hedge.instruments has ${other}, but a contract's market has one index, named ${ONLY_INDEX}, and its rates do not move.`;
}

function* withBook({ market, reserve, risk, stageOne, stageTwo, proxies = [] }: PipelineFile): Generator<string> {
  if (market?.type === "garch")
    yield "a book cannot be hedged under garch, as no one set of inner paths serves every date. Use rsln, gbm or indices.";
  if (reserve && risk.level !== DEFAULT_LEVEL && String(risk.level) !== String(RESERVE_LEVELS))
    yield `risk.level is ${risk.level}, but a reserve's levels are ${RESERVE_LEVELS.join(" and ")}. Leave it out, or set reserve to null.`;
  for (const [name, { lossFile, policies }] of Object.entries({ stageOne, stageTwo })) {
    if (lossFile !== undefined && reserve)
      yield `${name}.lossFile cannot go with reserve, whose figures with and without the hedge must come from one model. For your own scenario reserves, leave reserve out and set risk.level to [${RESERVE_LEVELS.join(", ")}].`;
    if (lossFile !== undefined && policies !== undefined)
      yield `${name}.policies and ${name}.lossFile are alternatives. Keep one of them.`;
  }
  for (const proxy of proxies.filter(({ type }) => type === "delta"))
    for (const [key, field] of Object.entries(contractDelta.keys))
      if (Reflect.get(proxy, key) !== z.parse(field, undefined))
        yield `the proxy ${proxy.name} has ${key}, which only a contract's delta proxy reads.`;
}

export function bookFaults(file: PipelineFile): Generator<string> {
  return file.book ? withBook(file) : withoutBook(file);
}
