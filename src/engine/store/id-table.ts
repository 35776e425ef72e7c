// A map from row ids to objects. Ids come in dense runs, so pages of arrays beat a hash table.

const PAGE_SIZE = 256;

export class IdTable<T> {
  private readonly pages: ((T | undefined)[] | undefined)[] = [];

  get(id: number): T | undefined {
    return this.pages[Math.floor(id / PAGE_SIZE)]?.[id % PAGE_SIZE];
  }

  set(id: number, value: T | undefined): void {
    const page = (this.pages[Math.floor(id / PAGE_SIZE)] ??= new Array<T | undefined>(PAGE_SIZE));
    page[id % PAGE_SIZE] = value;
  }
}
