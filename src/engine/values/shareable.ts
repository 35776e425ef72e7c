import type { Blob } from "./blob.ts";

/**
 * An immutable object that remembers the blob which a store last made of it, or loaded it from. A table of such objects
 * would cost a miss of the processor's cache at each reference. The field is private so that no copy takes it along.
 */
export class Shareable {
  #blob: Blob | undefined = undefined;

  static blobOf(value: Shareable): Blob | undefined {
    return value.#blob;
  }

  static remember(value: Shareable, blob: Blob): void {
    value.#blob = blob;
  }
}
