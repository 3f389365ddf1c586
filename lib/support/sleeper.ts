/** A sleep that can be cut short. A wake while nobody sleeps cuts the next one short. */
export class Sleeper {
  private isWoken = false;
  private resolve: (() => void) | undefined;

  wake(): void {
    this.isWoken = true;
    this.resolve?.();
  }

  async sleep(ms: number): Promise<void> {
    if (!this.isWoken) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.resolve = resolve), ms)));
      clearTimeout(timer);
    }
    this.isWoken = false;
  }
}
