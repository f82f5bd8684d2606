/** The caller's code may ignore the signal, and the call must still end. */
export function unlessAborted<Result>(work: () => Promise<Result> | Result, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    (async () => work())()
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", abort));
  });
}
