let execute = async (_runId: string): Promise<void> => {};
const running = new Set<string>();

/** `run` takes a run through its steps, and never rejects. */
export function executeBy(run: (runId: string) => Promise<void>): void {
  execute = run;
}

export async function startExecution(runId: string): Promise<void> {
  if (running.has(runId)) return;
  running.add(runId);
  void execute(runId).finally(() => running.delete(runId));
}
