import type { RedisAddress } from "./address.js";
import { lastingRefusal, type Note, reasonOf } from "./connection.js";
import { BEAT_MS } from "./protocol.js";

/** A shorter silence may be no more than a busy moment. */
const QUIET_BEATS = 2;

/**
 * Calls `beat` now and once a second, one call at a time, and tells the user when Redis stops answering and when it is
 * back. Silence is counted in beats, since the clock also runs while this process is busy or suspended.
 */
export class Heartbeat {
  /** Beats since Redis last answered one. */
  private missed = 0;
  private isWaiting = false;
  private refusal = "";
  private readonly timer = setInterval(() => this.tick(), BEAT_MS);

  constructor(
    private readonly address: RedisAddress,
    private readonly note: Note,
    private readonly beat: () => Promise<void>,
    private readonly onRefusal: (error: Error) => void,
    private readonly onSilence: (missed: number) => void = () => {},
  ) {
    void this.send();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    if (this.isWaiting || this.refusal) {
      if (++this.missed === QUIET_BEATS)
        this.note(`Redis at ${this.address.label} is out of reach${this.refusal}. Waiting for it to come back.`);
      this.onSilence(this.missed);
    }
    if (!this.isWaiting) void this.send();
  }

  private async send(): Promise<void> {
    this.isWaiting = true;
    try {
      await this.beat();
      if (this.missed >= QUIET_BEATS) this.note(`Redis at ${this.address.label} is back.`);
      [this.missed, this.refusal] = [0, ""];
    } catch (error) {
      const refusal = lastingRefusal(error, this.address);
      if (refusal) this.onRefusal(refusal);
      else this.refusal = ` (${reasonOf(error)})`;
    } finally {
      this.isWaiting = false;
    }
  }
}
