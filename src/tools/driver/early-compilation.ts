// In a long build, hands each finished unit to the C compiler while the engine goes on.
import { dirname, join } from "node:path";
import { fragments } from "../../backend/facts.ts";
import type { NativeJob } from "../../backend/toolchain/build.ts";
import { BackgroundCompiler } from "../../backend/toolchain/background-compiler.ts";
import type { BuildSettings } from "../../backend/toolchain/sources.ts";
import type { Reader } from "../../engine/api.ts";
import type { Unit } from "../../ir/definition.ts";
import { units, unitText } from "../../queries/catalog.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { environmentOf, type Run } from "./run.ts";
import { loadExeca } from "./sources.ts";

/** With less new work than this, a second process costs more than it saves. */
const FACTS_BEFORE_START = 8000;

export class EarlyCompilation {
  private compiler: BackgroundCompiler | undefined;
  private newFacts = 0;

  constructor(
    private readonly run: Run,
    private readonly options: Options,
    private readonly settingsSoFar: (reader: Reader) => BuildSettings,
  ) {}

  readonly onPublish = (topic: string, _key: string, fact: unknown, soFar: Reader): void => {
    if (++this.newFacts < FACTS_BEFORE_START || (topic !== units.name && topic !== fragments.name)) return;
    const { options } = this;
    if (isOn(options, "listcmd") || isOn(options, "compileonly")) return;
    // It is started with the first routine, so as to be ready for the first unit.
    this.compiler ??= this.startCompiler();
    if (topic !== units.name) return;
    const unit = fact as Unit;
    this.compiler.compile(unit, soFar.latest(unitText, unit.name)!.get(), () => this.settingsSoFar(soFar));
  };

  private startCompiler(): BackgroundCompiler {
    const { run, options } = this;
    const script = join(dirname(run.installation.executable), "background-compiler.cjs");
    return new BackgroundCompiler(loadExeca().execa, script, { cwd: run.cwd, env: environmentOf(run, options) });
  }

  get hasStarted(): boolean {
    return this.compiler !== undefined;
  }

  /** The keys of the objects that have been compiled. */
  async finish({ onProgress }: NativeJob): Promise<ReadonlySet<string> | undefined> {
    return this.compiler?.finish((done, total) => onProgress?.(done, total));
  }

  dismiss(): void {
    this.compiler?.dismiss();
  }
}
