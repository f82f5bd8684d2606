import type { Work } from "../../compute/work.js";
import { type Stamp, UnusableError } from "../../io/stamp.js";
import { VERSION } from "../../io/version.js";
import type { OtherRelease } from "../../report/page.js";
import { type Correction, describeLack, lackedBy, lackedByInput } from "./corrections.js";

/** Judges the stored stages that fit a run's settings, by what made them. */
export class Reuse {
  /** The kinds of stored file that the command can only read. */
  readOnly: readonly string[] = [];
  readonly otherReleases: OtherRelease[] = [];

  constructor(private readonly work: Pick<Work, "warnings" | "resources">) {}

  /**
   * Refuses a stage that lacks a correction, where the command can make it again with that correction. Otherwise it
   * warns, and gives what the stage lacks. `settings` are those that the stage would be made with now.
   */
  admit(step: string, stamp: Stamp, settings: object): Correction[] {
    const { warnings, resources } = this.work;
    const lacking = lackedBy(stamp);
    const lack = `${step}: ${describeLack(stamp, lacking)}`;
    if (!this.readOnly.includes(stamp.kind) && lacking.some((row) => !lackedByInput(settings).includes(row))) {
      resources.observer.note(`${lack}. Making it again.`);
      throw new UnusableError(`${lack}.`);
    }
    const warning = `${lack}. "tailnest run" makes it again.`;
    if (lacking.length > 0 && !warnings.includes(warning)) warnings.push(warning);
    this.credit(step, stamp);
    return lacking;
  }

  /** Records and says that a step's result comes from another release, if it does. */
  credit(step: string, stamp: Stamp): void {
    const version = String(stamp.version);
    if (version === VERSION || this.otherReleases.some((known) => known.step === step && known.version === version))
      return;
    this.otherReleases.push({ step, version });
    this.work.resources.observer.note(`${step}: using what tailnest ${version} made`);
  }
}
