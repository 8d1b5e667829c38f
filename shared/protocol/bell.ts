/** Lets tasks sleep until something has changed. */
export class Bell {
  private readonly sleepers = new Set<() => void>();

  ring(): void {
    for (const check of this.sleepers) check();
  }

  /** Resolves at the next ring, or after `mostMs`. */
  next(mostMs: number): Promise<void> {
    let asked = 0;
    return this.until(() => asked++ > 0, mostMs);
  }

  /** Resolves once `holds`, which is asked now and at each ring, or after `mostMs`. */
  until(holds: () => boolean, mostMs = Infinity): Promise<void> {
    if (holds()) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.sleepers.delete(check);
        resolve();
      };
      const check = () => holds() && wake();
      const timer = mostMs < Infinity ? setTimeout(wake, mostMs) : undefined;
      this.sleepers.add(check);
    });
  }
}
