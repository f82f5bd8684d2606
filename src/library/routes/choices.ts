// What a flag and the library's option of the same name may be. It imports nothing, so that --help is instant.

export const CALIBRATION_MODELS = ["gbm", "rsln", "garch", "indices", "lee-carter"] as const;
export const POPULATIONS = ["female", "male", "total"] as const;
export const MOST_REPEATS = 100_000;
