// Learns the hedge from stage one's noisy derivatives, and puts it through the loss formula.
import { type BookDeltaSettings, bookDeltaKeys } from "./book-delta/schema.js";
import { contractDelta } from "./contract-delta.js";
import type { ProxyContents, ProxyKind } from "./proxy.js";

const ofBook = () => import("./book-delta/proxy.js");

function isOfBook({ state }: ProxyContents): boolean {
  return typeof state === "object" && state !== null && "modelPoints" in state;
}

export const delta: ProxyKind<Parameters<typeof contractDelta.fit>[0] & BookDeltaSettings> = {
  keys: { ...contractDelta.keys, ...bookDeltaKeys },
  obstacle: (model) => (model ? null : "it learns from stage one's deltas, and a loss file has none"),
  fit: async (settings, data, context) =>
    (data.simulation?.model.book ? await ofBook() : contractDelta).fit(settings, data, context),
  predict: async (proxy, scenarios, context) =>
    (isOfBook(proxy) ? await ofBook() : contractDelta).predict(proxy, scenarios, context),
  byPolicy: {
    holdsFor: isOfBook,
    doubts: async (...given) => (await ofBook()).doubts(...given),
    seconds: async (...given) => (await ofBook()).seconds(...given),
  },
};
