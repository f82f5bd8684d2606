// The library's one entry point. docs/reference/library.md describes it.
export type { MortalityFit } from "./calibration/lee-carter/results.js";
export type { GreeksResults } from "./greeks/report/results.js";
export { InputError } from "./input/error.js";
export type { ReturnRows, SeriesRows } from "./library/arrays.js";
export type { RunOptions } from "./library/call.js";
export {
  type CompareOptions,
  calibrate,
  compare,
  type GreeksOptions,
  greeks,
  type LongevityOptions,
  longevity,
  type MarketFitOptions,
  type MortalityFitOptions,
  type PortfolioOptions,
  portfolio,
  type ValueOptions,
  type ValueResults,
  value,
} from "./library/commands.js";
export { tailMeasures } from "./library/measures.js";
export type { ComputeOptions, Progress } from "./library/options.js";
export type { OwnProxy, ProxyInputs } from "./library/own-proxy.js";
export type { MarketFit } from "./library/routes/calibrate.js";
export { type LoadedProxy, loadProxy, type Predictions } from "./library/saved-model.js";
export type { GreeksSpec, LongevitySpec, PipelineSpec, PortfolioSpec, ValueSpec } from "./library/spec-types.js";
export { estimate, evaluate, generate, type PipelineSource, run, train } from "./library/stages.js";
export { type TwoStageOptions, type TwoStageResult, twoStage } from "./library/two-stage.js";
export type { LongevityResults } from "./longevity/report/results.js";
export type { Comparison as CompareResults } from "./pipeline/report/comparison/results.js";
export type {
  LevelResults,
  MarginResult,
  ProxyResult,
  QuotedAnswer,
  ReserveResult,
  Results,
} from "./pipeline/report/results.js";
export type { PortfolioResult as PortfolioResults } from "./portfolio/report/result.js";
export type { Audit } from "./procedures/audit.js";
export type { BlendSummary } from "./proxies/blend.js";
export type { Estimate } from "./risk/estimate.js";
export type { TailMeasures } from "./risk/tail.js";
export type { BookResult as BookValueResults } from "./value/book/result.js";
export type { ValueResult as ContractValueResults } from "./value/report/result.js";
