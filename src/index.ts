// The library's one entry point. docs/reference/library.md describes it.
export { InputError } from "./input/error.js";
export type { ReturnRows, SeriesRows } from "./library/arrays.js";
export { tailMeasures } from "./library/measures.js";
export type { ComputeOptions, Progress } from "./library/options.js";
export type { OwnProxy, ProxyInputs } from "./library/own-proxy.js";
export { type LoadedProxy, loadProxy, type Predictions } from "./library/saved-model.js";
export { estimate, evaluate, generate, type PipelineSource, type RunOptions, run, train } from "./library/stages.js";
export { type TwoStageOptions, type TwoStageResult, twoStage } from "./library/two-stage.js";
export type { LevelResults, MarginResult, ProxyResult, Results } from "./pipeline/report/results.js";
export type { Audit } from "./procedures/audit.js";
export type { BlendSummary } from "./proxies/blend.js";
export type { TailMeasures } from "./risk/tail.js";
