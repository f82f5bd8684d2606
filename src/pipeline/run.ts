import { join } from "node:path";
import { snapshotFile } from "../compute/checkpoints.js";
import { type Resources, Work } from "../compute/work.js";
import { workspaceOf } from "../compute/workspace.js";
import type { HedgedModel } from "../hedging/model.js";
import { doubtsAbout, plainNotes } from "../input/remarks.js";
import { loadModel, type Pipeline } from "./spec/pipeline.js";
import { OwnScenarios } from "./store/own-scenarios.js";
import { Reuse } from "./store/reuse.js";

/** One pass over a pipeline. */
export class Run extends Work {
  readonly reuse = new Reuse(this);
  protected override readonly stepsStoreResults = true;

  /** `model` is null where the scenarios and their losses all come from the user's own model. */
  constructor(
    readonly pipeline: Pipeline,
    resources: Resources,
    readonly model: HedgedModel | null,
    readonly ownScenarios: OwnScenarios,
  ) {
    super(pipeline.name, resources);
  }

  /** Reads the files of the pipeline's model. */
  static async open(pipeline: Pipeline, resources: Resources): Promise<Run> {
    const centres = join(workspaceOf(resources.root, pipeline.name).datasets, "centres.bin");
    const ownScenarios = new OwnScenarios(pipeline);
    const model = await loadModel(pipeline, (settings) => snapshotFile(centres, settings), ownScenarios);
    return new Run(pipeline, resources, model, ownScenarios);
  }

  /** Passes on a reader's notes on a file. Its doubts become warnings. */
  hear(path: string, notes: readonly string[]): void {
    for (const note of plainNotes(notes)) this.resources.observer.note(`${path}: ${note}`);
    this.warn(doubtsAbout(path, notes));
  }

  /** Adds the warnings that it does not have yet. */
  warn(warnings: readonly string[]): void {
    this.warnings.push(...warnings.filter((warning) => !this.warnings.includes(warning)));
  }
}
