/** One logger for the whole service, which still knows whose request is running. */
export class Logger {
  constructor(
    private readonly requestId: () => string,
    private readonly write: (line: string) => void = console.log,
  ) {}

  log(event: string, details: object = {}): void {
    this.write(JSON.stringify({ request: this.requestId(), event, ...details }));
  }
}
