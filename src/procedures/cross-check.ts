// What the estimates of one level say about each other.
import { ALLOWED, ROUNDING } from "./audit.js";
import { doubting } from "./conclusion.js";
import type { RiskSettings } from "./estimate.js";
import type { StageTwoEstimate } from "./stage-two.js";

export interface Peer {
  readonly estimate: StageTwoEstimate;
  /** Whether it ranks by the same proxy. */
  readonly isSameRanking: boolean;
}

/**
 * The estimate with what its peers found. A ranking that fails at a wider margin fails at this one. And at equal
 * paths they share their draws, so a peer's higher CVaR comes from scenarios that this one missed.
 */
export function crossCheck(estimate: StageTwoEstimate, peers: readonly Peer[], risk: RiskSettings): StageTwoEstimate {
  const { audit, scenarios, innerPaths, effectiveSampleSize } = estimate;
  if (!audit) return estimate;
  const unbiased = ({ cvar, cvarBias }: StageTwoEstimate): number =>
    risk.biasCorrection === "none" ? cvar - (cvarBias ?? 0) : cvar;
  const witnesses = peers
    .map((peer) => peer.estimate)
    .filter(
      (peer) => peer.innerPaths === innerPaths && effectiveSampleSize === undefined && !peer.doubts.includes("noise"),
    );
  const gaps = witnesses.map((peer) => Math.min(unbiased(peer) - unbiased(estimate), peer.cvar - estimate.cvar));
  const gap = Math.max(0, ...gaps);
  // An estimate that missed much has too low a VaR, and so too high a standard error.
  const standardError = (witnesses[gaps.indexOf(gap)] ?? estimate).cvarStandardError;
  const failsWider = peers.some(
    (peer) => peer.isSameRanking && peer.estimate.scenarios > scenarios && peer.estimate.audit?.passed === false,
  );
  const isFarBelow = gap > Math.max(ALLOWED.standardErrors * standardError, ROUNDING * Math.abs(estimate.cvar));
  if (audit.passed && !failsWider && !isFarBelow) return estimate;
  const [least, most] = audit.cvarShiftBounds;
  const cvarShift = Math.max(audit.cvarShift, gap);
  const added = cvarShift - audit.cvarShift;
  return {
    ...doubting(estimate, "missed"),
    cvarInterval: [estimate.cvarInterval[0], estimate.cvarInterval[1] + added],
    audit: { ...audit, cvarShift, cvarShiftBounds: [Math.max(least, gap), most + added], passed: false },
  };
}
