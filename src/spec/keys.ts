// Keys that mean the same in every kind of spec.
import { between, whole } from "../input/fields.js";

export const seed = whole(0, Number.MAX_SAFE_INTEGER);
export const riskLevel = between(0, 1, { openLow: true, openHigh: true });
