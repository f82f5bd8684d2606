import { type Resources, Work } from "../compute/work.js";
import type { Pipeline } from "./spec/pipeline.js";

/** One pass over a pipeline. */
export class Run extends Work {
  constructor(
    readonly pipeline: Pipeline,
    resources: Resources,
  ) {
    super(pipeline.name, resources);
  }
}
