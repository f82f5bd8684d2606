import { InputError } from "../../input/error.js";
import { counted } from "../../text/wording.js";
import type { Note } from "./connection.js";
import { codeDifference, type Member } from "./presence.js";

/** Workers need a moment to find a Redis that has just started. */
const BEATS_BEFORE_NOTE = 3;
/** Time for workers that can serve to appear, where there are only others. */
const BEATS_BEFORE_REFUSAL = 10;

/** A coordinator's view of the workers, and what its user should hear of them. */
export class Fleet {
  /** Of the workers that take this run's jobs. */
  threads = 0;
  private hasHadWorkers = false;
  private idleBeats = 0;
  private refusedBeats = 0;
  /** Why a worker stopped, until another is at work. */
  private fault: string | undefined;
  private summary = "";
  private readonly warnings = new Set<string>();

  constructor(
    private readonly self: Pick<Member, "version" | "build" | "node">,
    private readonly label: string,
    private readonly note: Note,
  ) {}

  /** Takes the live workers, once a beat. Gives an error when there is no point in waiting for them. */
  update(workers: readonly Member[], hasJobs: boolean): Error | null {
    const { version, node } = this.self;
    const fit = workers.filter((worker) => !worker.fault && !codeDifference(worker, this.self));
    const refusals = workers.flatMap((worker) => {
      const difference = codeDifference(worker, this.self);
      return difference ? `the worker on ${worker.host} refuses these jobs: ${difference}.` : [];
    });
    const faults = workers.flatMap(({ host, fault }) => (fault ? `the worker on ${host} has stopped: ${fault}` : []));
    this.fault = faults[0] ?? (fit.length > 0 ? undefined : this.fault);
    this.threads = fit.reduce((sum, worker) => sum + worker.threads, 0);
    this.hasHadWorkers ||= fit.length > 0;
    if (!hasJobs) return null;

    for (const refusal of [...refusals, ...faults]) this.warn(refusal);
    for (const worker of fit.filter((other) => other.node !== node))
      this.warn(`the worker on ${worker.host} has Node ${worker.node}, and this is ${node}: last digits may differ.`);

    this.idleBeats = fit.length > 0 ? 0 : this.idleBeats + 1;
    if (fit.length > 0) this.summarise(`${counted(fit.length, "worker")} with ${counted(this.threads, "thread")}`);
    else if (this.idleBeats >= BEATS_BEFORE_NOTE)
      this.summarise(`no worker of tailnest ${version} is listening. Waiting for one: see \`tailnest worker --help\`.`);

    if (this.fault && this.idleBeats >= BEATS_BEFORE_REFUSAL)
      return new InputError(`no worker is left, and ${this.fault}`);
    this.refusedBeats = refusals.length > 0 && !this.hasHadWorkers ? this.refusedBeats + 1 : 0;
    if (this.refusedBeats < BEATS_BEFORE_REFUSAL) return null;
    return new InputError(`${refusals[0]} Install the same build on every machine.`);
  }

  private summarise(summary: string): void {
    if (summary !== this.summary) this.note(`${this.label}: ${summary}`);
    this.summary = summary;
  }

  private warn(warning: string): void {
    if (!this.warnings.has(warning)) this.note(`warning: ${warning}`);
    this.warnings.add(warning);
  }
}
