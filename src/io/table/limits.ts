/** Limits on the size of input files, far above real use, so that a wrong file is refused before it fills memory. */
export const LIMITS = {
  scenarios: 2_000_000,
  /** Months that are used. A longer file is fine when it is cut to a term. */
  months: 1_200,
  /** Scenarios times months. */
  values: 400_000_000,
  /** Distinct times in a long scenario file, and rows in an index history. */
  times: 50_000,
  /** Of a loss, a prediction or a raw value. Larger numbers are codes for "missing", and their squares can overflow. */
  size: 1e18,
  columns: 100_000,
  lineCharacters: 4_000_000,
  /** A file that is read whole, such as a pipeline. */
  textFileBytes: 4_000_000,
  unpackedGzipBytes: 8_000_000_000,
  unpackedXlsxBytes: 2_000_000_000,
  /** The parts of a workbook that stay in memory, such as its shared text. */
  unpackedXlsxPartBytes: 200_000_000,
  unpackedArrowBytes: 4_000_000_000,
} as const;
