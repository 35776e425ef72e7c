// A checked program as the editor's queries see it, and the step in which each item of a file is checked.
import { type Reader, type StepId, stepId } from "../../engine/api.ts";
import type { Inspector, Side } from "../../engine/host.ts";
import { isWithin } from "../../ir/roots.ts";
import { ALL, itemLines, settings } from "../catalog.ts";
import { item, type Work } from "../sem/top-level/files.ts";
import type { PlacedItem, SourceFile } from "./source-file.ts";

export interface Program {
  readonly inspector: Inspector;
  /** Not to be used inside `inspector.at`. */
  readonly reader: Reader;
  fileAt(path: string): SourceFile | undefined;
  /** Told the key of each item before it is checked again. It throws to cancel, and gives false to leave the item out. */
  mayCheck(key: string): boolean;
}

/** A question that has no answer, for a reason that its asker can read. */
export class Unanswerable extends Error {}

export interface Site {
  /** The item is checked on the facts as they stand before or after this step. */
  readonly step: StepId;
  readonly side: Side;
  readonly key: string;
  readonly work: Work;
  /** The build did not check this code: its branch is not taken, or its text is not the file's. */
  readonly isHypothetical: boolean;
  /** The items between `step` and this one, which the build did not check either. The nearest comes first. */
  readonly skipped: readonly PlacedItem[];
}

export const keyOfStep = (step: StepId): string => step.slice(step.indexOf(":") + 1);
export const isItemStep = (step: StepId): boolean => step.startsWith(`${item.name}:`);

/** The site of an item as the build has it. */
export function storedSite({ inspector }: Program, step: StepId): Site {
  const work = inspector.argumentOf(step) as Work;
  return { step, side: "before", key: keyOfStep(step), work, isHypothetical: false, skipped: [] };
}

/** `reading` is the step that read the file. */
function siteAfter(program: Program, reading: StepId, file: SourceFile, placed: PlacedItem): Site {
  const { inspector } = program;
  const isPatched = file !== program.fileAt(file.path);
  // A file that is included in a routine or a block is checked as part of that.
  if (isItemStep(reading)) return { ...storedSite(program, reading), isHypothetical: isPatched };

  const keyOf = ({ item: { anchor } }: PlacedItem): string => keyOfStep(reading) + anchor.slice(file.path.length);
  const isChecked = (other: PlacedItem): boolean => inspector.has(stepId(item, keyOf(other)));
  const { module, including, trail, friends } = inspector.argumentOf(reading) as Work;
  const { node, branches } = placed.item;
  const skipped: PlacedItem[] = [];
  const common = { key: keyOf(placed), skipped, work: { module, including, trail, friends, node, branches } };
  if (isChecked(placed))
    return { ...common, step: stepId(item, common.key), side: "before", isHypothetical: isPatched };
  for (let later = placed, other; (other = later.elder ?? later.parent); later = other) {
    // After the `when` around it would be after the branch that is taken in its place.
    const side = other === later.elder ? "after" : "before";
    if (isChecked(other)) return { ...common, step: stepId(item, keyOf(other)), side, isHypothetical: true };
    if (other === later.elder) skipped.push(other);
  }
  return { ...common, step: reading, side: "before", isHypothetical: true };
}

/** One for each time that the program imports or includes the file. */
export const sitesOf = (program: Program, file: SourceFile, placed: PlacedItem): Site[] =>
  program.inspector.writersOf(itemLines, file.path).map((reading) => siteAfter(program, reading, file, placed));

export const isInProgram = ({ inspector }: Program, path: string): boolean =>
  inspector.writersOf(itemLines, path).length > 0;

export const isInLibraryOf = (reader: Reader, path: string): boolean =>
  isWithin(path, reader.latest(settings, ALL)!.libDir);

export const isInLibrary = ({ reader }: Program, path: string): boolean => isInLibraryOf(reader, path);
