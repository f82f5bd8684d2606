// Progress on standard error: a bar on a terminal, and an occasional plain line elsewhere.
import { SingleBar } from "cli-progress";
import type { Observer } from "../compute/work.js";
import { formatDuration, formatPercent } from "../text/format.js";

const PLAIN_LINE_SECONDS = 10;

export function makeObserver(): Observer {
  const { stderr } = process;
  const format = "{step} {bar} {status}";
  const bar = stderr.isTTY
    ? new SingleBar({ stream: stderr, format, barsize: 24, clearOnComplete: true, linewrap: true })
    : null;
  let step = "";
  let started = 0;
  let printed = 0;
  const elapsed = (): number => (performance.now() - started) / 1000;
  return {
    start(name) {
      [step, started, printed] = [name, performance.now(), 0];
      bar?.start(1, 0, { step, status: "" });
    },
    progress(share, detail) {
      const left = share > 0 && `about ${formatDuration((elapsed() * (1 - share)) / share)} left`;
      const status = [formatPercent(share, 0), detail, left].filter(Boolean).join(", ");
      bar?.update(share, { status });
      if (bar || elapsed() < printed + PLAIN_LINE_SECONDS) return;
      printed = elapsed();
      stderr.write(`${step}: ${status}\n`);
    },
    end(name, seconds) {
      bar?.stop();
      if (seconds !== undefined) stderr.write(`${name}: done in ${formatDuration(seconds)}\n`);
    },
    // On a terminal, the line may hold the bar, which draws itself again below.
    note: (text) => void stderr.write(`${bar ? "\r\x1b[K" : ""}${text}\n`),
  };
}
