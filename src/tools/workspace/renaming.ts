// Renames a symbol throughout its package, or says why not. Every place that spells the name must be known to mean the
// symbol or not to. Then the result is tried in each program: a new name can clash with another, or hide it, in many ways.
import type { Diagnostic, TextEdit } from "../../api.ts";
import { normalize, toBytes } from "../../ir/names.ts";
import { isRoutineKind } from "../../ir/symbol.ts";
import { ownFiles, sightingsOf, soughtAt } from "../../queries/ide/names/references.ts";
import { countUses, foreignName, isIdentifier, refuse, renamable, wordIn } from "../../queries/ide/names/renamable.ts";
import type { Sighting, Sought, Verdict } from "../../queries/ide/names/search.ts";
import { Unanswerable } from "../../queries/ide/program.ts";
import type { Place, Reference, Span } from "../../queries/ide/results.ts";
import { SourceFile } from "../../queries/ide/source-file.ts";
import { outlineOf } from "../../queries/ide/syntax/outline.ts";
import { isScript } from "../resident/main-file.ts";
import { diagnosticsOf } from "./diagnostics.ts";
import { Failed } from "./failures.ts";
import { Package, type Surroundings } from "./package.ts";
import {
  filesInReach,
  filesSpelling,
  isVisibleOutside,
  keyOfPlace,
  visitPrograms,
  withProgram,
} from "./package-search.ts";
import { CHECKED, type Project } from "./project.ts";

export interface Renaming extends Place, Surroundings {
  readonly name: string;
}

/** What one program makes of the symbol. */
interface Survey {
  readonly main: string;
  readonly files: readonly string[];
  readonly sightings: readonly Sighting[];
  readonly errors: readonly Diagnostic[];
  readonly uses: number;
  readonly foreignName: string | undefined;
}

const OBSTACLES: Partial<Record<Verdict, string>> = {
  mixed: "means other symbols too",
  twin: "is declared again, for other options",
  unsure: "may or may not mean it, since that code cannot be checked",
};

const errorsOf = (project: Project): Diagnostic[] =>
  diagnosticsOf(project, CHECKED, () => false).filter(({ severity }) => severity === "error");

function surveyOf(project: Project, sought: Sought): Survey {
  const found = project.ask((program) => ({
    files: ownFiles(program),
    sightings: sightingsOf(program, sought, sought.home),
    uses: countUses(program, sought),
    foreignName: foreignName(program, sought.sym),
  }));
  return { ...found, errors: errorsOf(project), main: project.session.configuration.project.mainFile };
}

/** One verdict for each place. A program that can tell overrules one that cannot. */
function combined(surveys: readonly Survey[]): Sighting[] {
  const byPlace: Record<string, Sighting[]> = {};
  for (const each of surveys.flatMap(({ sightings }) => sightings))
    (byPlace[keyOfPlace(each.reference)] ??= []).push(each);
  return Object.values(byPlace).map((group) => {
    const sure = group.filter(({ verdict }) => verdict !== "unsure");
    const first = sure.find(({ verdict }) => verdict !== "other") ?? sure.at(0) ?? group[0];
    const isDisputed = first.verdict === "meant" && sure.some(({ verdict }) => verdict !== "meant");
    return isDisputed ? { ...first, verdict: "mixed" } : first;
  });
}

function withOverlays<V>({ overlays, actual }: Project, texts: ReadonlyMap<string, string>, action: () => V): V {
  const before = new Map(overlays);
  for (const [file, text] of texts) overlays.set(actual(file), text);
  try {
    return action();
  } finally {
    for (const file of texts.keys()) overlays.delete(actual(file));
    for (const [file, text] of before) overlays.set(file, text);
  }
}

/** Messages may quote the name, so errors are compared by their lines. */
function newError(before: readonly Diagnostic[], after: readonly Diagnostic[]): Diagnostic | undefined {
  const lineOf = ({ place }: Diagnostic): string => `${place?.file}:${place?.line}`;
  const known = before.map(lineOf);
  return after.find((error) => {
    const index = known.indexOf(lineOf(error));
    if (index >= 0) known.splice(index, 1);
    return index < 0;
  });
}

class Rename {
  private readonly reach: ReadonlySet<string>;

  constructor(
    private readonly project: Project,
    private readonly pack: Package,
    private readonly sought: Sought,
    private readonly name: string,
  ) {
    if (!pack.has(sought.home)) refuse(sought, `it is declared outside this package, in ${sought.home}`);
    this.reach = filesInReach(pack, sought);
  }

  private where({ file, line, column }: Place): string {
    return `${this.pack.nameOf(file)}(${line}, ${column})`;
  }

  private reject(consequence: string): never {
    throw new Unanswerable(`renaming to '${this.name}' would ${consequence}`);
  }

  private fileAt = (path: string): SourceFile => new SourceFile(path, this.pack.textOf(path));

  private survey(main: string, sought: Sought): Survey {
    try {
      return withProgram(this.project, main, (each) => surveyOf(each, sought));
    } catch (error) {
      if (!(error instanceof Failed) || error.failure.kind !== "config") throw error;
      return refuse(sought, `${this.pack.nameOf(main)} may use it, and cannot be checked: ${error.message}`);
    }
  }

  /** Scripts are never checked, and a source filter's output has no place in its file. */
  private requireCheckable(paths: readonly string[]): void {
    for (const path of paths) {
      const kind = isScript(path) ? "a script" : this.fileAt(path).map.isPlain ? undefined : "under a source filter";
      if (kind) refuse(this.sought, `${this.pack.nameOf(path)} may use it, and is ${kind}`);
    }
  }

  /** `when defined(posix): import a` and `else: import b` make one name of two modules' symbols. */
  private requireNoAlternativeModule(): void {
    const { pack, sought } = this;
    const declares = (path: string): boolean =>
      outlineOf(this.fileAt(path))
        .flatMap((entry) => [entry, ...(entry.kind === "type" ? entry.children : [])])
        .some(({ name }) => normalize(toBytes(name)) === sought.name);
    if (!declares(sought.home)) return;
    for (const from of this.reach) {
      const own = [...this.reach].flatMap((to) => pack.linksBetween(from, to)).flatMap(({ branch }) => branch ?? []);
      const others = own.length > 0 ? pack.linksIn(from).filter(({ branch }) => branch && !own.includes(branch)) : [];
      const twin = others
        .flatMap((link) => pack.targetsOf(link))
        .find((path) => path !== sought.home && declares(path));
      if (twin) refuse(sought, `${pack.nameOf(twin)} declares the name too, for other options`);
    }
  }

  /** A program may use an exported routine, or clash with its new name, without spelling either. */
  private surveyAll(): Survey[] {
    const { pack, sought, reach } = this;
    const spelling = filesSpelling(pack, reach, sought.name);
    this.requireCheckable(spelling);
    const mayBeImplied = isRoutineKind(sought.sym.kind) && isVisibleOutside(sought);
    const clashing = filesSpelling(pack, reach, normalize(toBytes(this.name)));
    const wanted = sought.isConfined ? [] : mayBeImplied ? [...reach] : [...spelling, ...clashing];
    const surveys: Survey[] = [];
    visitPrograms(this.project, pack, reach, wanted, (main) => {
      surveys.push(this.survey(main, sought));
      return surveys.at(-1)!.files;
    });
    return surveys;
  }

  /** Code that cannot see the declaration is no obstacle, unless it was seen to use the symbol. */
  private obstacleAmong(sightings: readonly Sighting[]): Sighting | undefined {
    return sightings.find(
      ({ verdict, reference }) => OBSTACLES[verdict] && (verdict !== "unsure" || this.reach.has(reference.file)),
    );
  }

  private usesAmong(sightings: readonly Sighting[]): Reference[] {
    const obstacle = this.obstacleAmong(sightings);
    if (obstacle) refuse(this.sought, `the name at ${this.where(obstacle.reference)} ${OBSTACLES[obstacle.verdict]}`);
    const uses = sightings.flatMap(({ verdict, reference }) => (verdict === "meant" ? [reference] : []));
    const foreign = uses.find(({ file }) => !this.pack.has(file));
    if (foreign) refuse(this.sought, `${foreign.file} uses it, outside this package`);
    if (!uses.some(({ role }) => role === "declaration"))
      refuse(this.sought, "a macro makes this name, so there is no declaration to change");
    return uses.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
  }

  private renamedText(source: SourceFile, words: readonly Span[]): string {
    return words.reduceRight((text, word) => {
      const start = source.offsetAt(word);
      return text.slice(0, start) + toBytes(this.name) + text.slice(start + word.endColumn - word.column);
    }, source.text);
  }

  /** Where a place is once the words before it on its line are replaced. */
  private moved(place: Place, words: readonly Span[]): Place {
    const earlier = words.filter((w) => w.file === place.file && w.line === place.line && w.column < place.column);
    const growth = earlier.map(({ column, endColumn }) => Buffer.byteLength(this.name) - (endColumn - column));
    return { ...place, column: growth.reduce((sum, bytes) => sum + bytes, place.column) };
  }

  private requireSameMeaning(before: readonly Survey[], places: readonly Place[], declaration: Place): void {
    const { project } = this;
    const requireNoNewError = (old: readonly Diagnostic[], now: readonly Diagnostic[]): void => {
      const error = newError(old, now);
      if (error) this.reject(`cause an error${error.place ? ` at ${this.where(error.place)}` : ""}: ${error.message}`);
    };
    const home = before.find(({ files }) => files.includes(declaration.file))!;
    const renamed = withProgram(project, home.main, (each) => {
      each.update(CHECKED);
      requireNoNewError(home.errors, errorsOf(each));
      return each.ask((program) => soughtAt(program, declaration));
    });
    const after = before.map((old) => {
      const now = this.survey(old.main, renamed);
      requireNoNewError(old.errors, now.errors);
      return now;
    });
    const sightings = combined(after);
    const expected = new Set(places.map(keyOfPlace));
    const changed =
      sightings.find(({ verdict, reference }) => (verdict === "meant") !== expected.delete(keyOfPlace(reference))) ??
      this.obstacleAmong(sightings);
    if (changed || expected.size > 0)
      this.reject(`change what another name means${changed ? `, at ${this.where(changed.reference)}` : ""}`);
    const implied = after.find(({ uses }, index) => uses !== before[index].uses);
    if (implied) this.reject(`change ${this.pack.nameOf(implied.main)}, which uses a symbol without spelling its name`);
    const { foreignName: known } = home;
    if (known !== after[before.indexOf(home)].foreignName)
      this.reject(`change its name in C; write "${known}" in its importc or exportc pragma first`);
  }

  edits(): TextEdit[] {
    const surveys = this.surveyAll();
    const uses = this.usesAmong(combined(surveys));
    this.requireNoAlternativeModule();
    const sources = new Map([...new Set(uses.map(({ file }) => file))].map((path) => [path, this.fileAt(path)]));
    const words = uses.map((use) => wordIn(sources.get(use.file)!, use));
    const wordsOf = (path: string): Span[] => words.filter(({ file }) => file === path);
    const texts = new Map([...sources].map(([path, source]) => [path, this.renamedText(source, wordsOf(path))]));
    const places = uses.map((use) => this.moved(use, words));
    const declaration = places[uses.findIndex(({ role }) => role === "declaration")];
    withOverlays(this.project, texts, () => this.requireSameMeaning(surveys, places, declaration));
    return words.map((span) => ({ span, text: this.name }));
  }
}

/** In the order of the text, file by file. */
export function rename(project: Project, { name, root, mains, ...place }: Renaming): TextEdit[] {
  if (!isIdentifier(name)) throw new Unanswerable(`'${name}' is not an identifier`);
  const { sought } = project.ask((program) => renamable(program, { ...place, file: project.portable(place.file) }));
  return new Rename(project, new Package(project, { root, mains }), sought, name).edits();
}
