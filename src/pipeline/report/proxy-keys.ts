import { type Key, palette } from "../../report/palette.js";
import type { ProxyResult } from "./results.js";

/** Each proxy's pen, by name. The `labels` proxy is the baseline, so it is grey. */
export function proxyKeys(proxies: readonly Pick<ProxyResult, "name" | "type">[]): (name: string) => Key {
  return palette(proxies.filter(({ type }) => type !== "labels").map(({ name }) => name));
}
