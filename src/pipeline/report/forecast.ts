import { formatBytes, formatCount, formatDuration, formatTable } from "../../text/format.js";

export interface StepForecast {
  readonly step: string;
  readonly pathSteps: number;
  readonly seconds: number;
}

/** The JSON document of --dry-run. */
export interface Forecast {
  readonly schemaVersion: number;
  readonly name: string;
  readonly scenarios: number;
  readonly threads: number;
  readonly steps: readonly StepForecast[];
  readonly pathSteps: number;
  readonly seconds: number;
  readonly memoryBytes: number;
  readonly diskBytes: number;
  /** What the checkpoint of stage one takes besides, until the dataset is whole. */
  readonly checkpointBytes: number;
  /** Null where the disk reports no size. */
  readonly freeDiskBytes: number | null;
}

export function formatForecast(forecast: Forecast): string {
  const { name, scenarios, threads, steps, diskBytes, checkpointBytes, freeDiskBytes } = forecast;
  const rows = [...steps, { ...forecast, step: "total" }].map(({ step, pathSteps, seconds }) => [
    step,
    pathSteps > 0 ? formatCount(pathSteps) : "",
    formatDuration(seconds),
  ]);
  const room =
    freeDiskBytes === null
      ? "The disk does not say how much is free"
      : `${formatBytes(freeDiskBytes)} is free${diskBytes + checkpointBytes > freeDiskBytes ? ", which is NOT ENOUGH" : ""}`;
  return [
    `${name}: ${formatCount(scenarios)} scenarios from scratch, on ${threads} of this machine's threads. Nothing was written.`,
    formatTable([["step", "path-steps", "expected time"], ...rows]),
    `memory  about ${formatBytes(forecast.memoryBytes)}\n` +
      `disk    about ${formatBytes(diskBytes)}, and ${formatBytes(checkpointBytes)} more for a while. ${room}.`,
  ].join("\n\n");
}
