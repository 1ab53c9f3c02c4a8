// How a contestant's process tells the benchmark what it has done.

export interface Report {
  /** The processor time that the process has used, on all its threads. */
  readonly cpuMs: number;
  /** How many activities have reached the contestant's own code. */
  readonly heard: number;
}

/** Answers each message from the benchmark with a report, and gives the function that counts an activity. */
export function startReporting(): () => void {
  let heard = 0;
  process.on("message", () => {
    const { user, system } = process.cpuUsage();
    process.send?.({ cpuMs: (user + system) / 1000, heard } satisfies Report);
  });
  process.on("disconnect", () => process.exit());
  return () => {
    heard++;
  };
}
