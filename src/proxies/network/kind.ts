import type { ProxyKind } from "../proxy.js";
import type { NetworkType } from "./architecture.js";
import { type NetworkSettings, networkKeys } from "./schema.js";

/** A neural proxy. tfjs takes half a second to load, so it is left until a network is fitted or used. */
export function networkKind(type: NetworkType, defaults: NetworkSettings): ProxyKind<NetworkSettings> {
  return {
    keys: networkKeys(type, defaults),
    async fit(settings, data, context, start) {
      const { fitNetwork } = await import("./fit.js");
      return fitNetwork(type, settings, data, context, start);
    },
    async predict(proxy, scenarios, context) {
      const { predictLosses } = await import("./predict.js");
      return predictLosses(type, proxy, scenarios, context);
    },
  };
}
