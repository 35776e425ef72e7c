// A Nim set at compile time.

export class Bits {
  /** 32 members a word. Missing words are zero, so a set needs to know nothing of its type. */
  constructor(public words: number[] = []) {}

  copy(): Bits {
    return new Bits(this.words.slice());
  }

  assign(source: Bits): void {
    this.words = source.words;
  }

  has(member: number): boolean {
    return member >= 0 && member < this.words.length * 32 && (this.words[member >> 5] & (1 << member)) !== 0;
  }

  include(member: number): this {
    while (this.words.length <= member >> 5) this.words.push(0);
    this.words[member >> 5] |= 1 << member;
    return this;
  }

  includeRange(first: number, last: number): this {
    for (let member = first; member <= last; member++) {
      this.include(member);
      if (member % 32 !== 0 || member + 31 > last) continue;
      this.words[member >> 5] = -1;
      member += 31;
    }
    return this;
  }

  exclude(member: number): void {
    if (this.has(member)) this.words[member >> 5] &= ~(1 << member);
  }

  members(): number[] {
    const members: number[] = [];
    for (let member = 0; member < this.words.length * 32; member++) if (this.has(member)) members.push(member);
    return members;
  }

  union(other: Bits): Bits {
    return this.combine(other, (a, b) => a | b);
  }

  intersection(other: Bits): Bits {
    return this.combine(other, (a, b) => a & b);
  }

  difference(other: Bits): Bits {
    return this.combine(other, (a, b) => a & ~b);
  }

  symmetricDifference(other: Bits): Bits {
    return this.combine(other, (a, b) => a ^ b);
  }

  within(other: Bits): boolean {
    return this.words.every((word, index) => (word & ~(other.words[index] ?? 0)) === 0);
  }

  equals(other: Bits): boolean {
    return this.within(other) && other.within(this);
  }

  private combine(other: Bits, merge: (a: number, b: number) => number): Bits {
    const length = Math.max(this.words.length, other.words.length);
    return new Bits(Array.from({ length }, (_, index) => merge(this.words[index] ?? 0, other.words[index] ?? 0)));
  }
}
