// Takes each version of the program through the engine, and says what to show on the way.

import { Client } from "./client";
import type { Annotations, Ask, Death, Opening, Range, Report, Request } from "./protocol";

/** Most analyses end within this time, and then the marks change once and do not flicker. */
const FIRST_REPORT_MILLISECONDS = 100;
const LATER_REPORTS_MILLISECONDS = 300;
/** For one version of the text. */
const MOST_DEATHS = 8;

export interface Findings {
  report: Report | undefined;
  annotations: Annotations | undefined;
  /** How many questions are still open. */
  left: number;
}

export interface Listener {
  /** The part of the text that is on the screen. */
  visible(): Range;
  show(findings: Findings): void;
  /** With `isFinal`, nothing more comes until the next edit. */
  died(deaths: Death[], isFinal: boolean): void;
}

/** What is known of one version of the text. */
interface Version {
  opening: Opening;
  deaths: Death[];
  /** The requests that killed a worker, as JSON. To repeat one would kill the next. */
  fatal: Set<string>;
  isGivenUp: boolean;
}

export class Analysis {
  private readonly client: Client;
  private version: Version | undefined;
  private run = 0;

  constructor(module: WebAssembly.Module, private readonly listener: Listener) {
    this.client = new Client(module, (death, request) => this.recover(death, request));
  }

  /** Cancels all work on the text before. */
  start(opening: Omit<Opening, "skippedLines">): void {
    this.version = { opening: { ...opening, skippedLines: [] }, deaths: [], fatal: new Set(), isGivenUp: false };
    void this.analyse(this.version);
  }

  readonly ask: Ask = async (name, parameters) => {
    const request = { name, parameters };
    const isHopeless = !this.version || this.version.isGivenUp || (this.version.fatal.size > 0 && this.version.fatal.has(JSON.stringify(request)));
    // Decoding a file needs no open program.
    if (isHopeless && name !== "decode") return undefined;
    return (await this.client.send(request)) as never;
  };

  private async analyse({ opening }: Version): Promise<void> {
    const run = ++this.run;
    const show = (findings: Findings) => run === this.run && this.listener.show(findings);
    this.client.cancel();
    let progress = await this.ask("open", opening);
    let timer: number | undefined;
    let reportedAt = -Infinity;
    while (progress && progress.left > 0) {
      if (performance.now() - reportedAt > LATER_REPORTS_MILLISECONDS) {
        const findings = await this.findings(run, progress.left);
        clearTimeout(timer);
        timer = window.setTimeout(() => show(findings), timer === undefined ? FIRST_REPORT_MILLISECONDS : 0);
        reportedAt = performance.now();
      }
      progress = run === this.run ? await this.ask("settle", null) : undefined;
    }
    if (!progress) return;
    const findings = await this.findings(run, 0);
    clearTimeout(timer);
    show(findings);
    if (run === this.run) await this.ask("settleImported", null);
  }

  private async findings(run: number, left: number): Promise<Findings> {
    const report = await this.ask("report", null);
    const annotations = run === this.run ? await this.ask("annotations", { range: this.listener.visible() }) : undefined;
    return { report, annotations, left };
  }

  /** A new worker goes through the same text, and leaves out what the last one died of. */
  private recover(death: Death, request: Request): void {
    const version = this.version;
    if (!version) return;
    this.run++;
    version.deaths.push(death);
    if (death.line === null) version.fatal.add(JSON.stringify(request));
    else version.opening.skippedLines.push(death.line);
    version.isGivenUp = request.name === "open" || request.name === "report" || version.deaths.length === MOST_DEATHS;
    this.listener.died(version.deaths, version.isGivenUp);
    if (!version.isGivenUp) void this.analyse(version);
  }
}
