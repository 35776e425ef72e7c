// The full run-time description of a type (`TNimType`), which `getTypeInfo` and `deepCopy` use.
import { compound, tupleOf, Types } from "../../ir/builtin-types.ts";
import type { Emitted } from "../../ir/emitted.ts";
import type { Member } from "../../ir/layout.ts";
import { hasStorage, isClosure, isImported } from "../../ir/lowered/types.ts";
import { TYPE_ORDINALS } from "../../ir/type-ordinals.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { resolveRoutine, runtimeType } from "../../queries/lower/callees.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { distinctBase, enumLayout, hasHoles, ordinalBounds } from "../../queries/types/structure.ts";
import { homeOfType } from "../homes.ts";
import { routineName } from "./callees.ts";
import { cellFunctions } from "./collector.ts";
import { type RecordFields, recordInitializer } from "./cpp/initializers.ts";
import { entityName, fieldName, quote } from "./names.ts";
import type { Output } from "./output.ts";
import { typeInfo } from "./type-info.ts";
import { cType } from "./types.ts";

const NODE = { slot: 1, list: 2, variant: 3 };
const FLAG = { noRefs: 1, acyclic: 2, enumHoles: 4 };

export function reflection(out: Output, of: Type): string {
  let type = of.canon;
  while (type.kind === TypeKind.Distinct || type.kind === TypeKind.Sink)
    type = (type.kind === TypeKind.Sink ? type.elem : distinctBase(out.cx, type)).canon;
  return out.need(entityName(`type_${type.decl?.name ?? ""}`, type.id), { kind: "reflection", type });
}

/** Writes the tree of `TNimNode`s that lists a type's fields or values. */
class Nodes {
  readonly definitions: string[] = [];

  constructor(
    private readonly out: Output,
    private readonly id: string,
    private readonly type: Type,
  ) {}

  node(fields: RecordFields): string {
    const [name, type] = [`${this.id}_${this.definitions.length}`, runtimeType(this.out.types, "TNimNode")];
    this.definitions.push(`static ${cType(this.out, type)} ${name}=${recordInitializer(this.out, type, fields)};\n`);
    return `&${name}`;
  }

  private array(entries: readonly string[]): string {
    const name = `${this.id}_${this.definitions.length}`;
    this.definitions.push(`static void*${name}[]={${entries.join() || 0}};\n`);
    return `(void*)${name}`;
  }

  list(sons: readonly string[]): string {
    return this.node({ kind: NODE.list, len: sons.length, sons: this.array(sons) });
  }

  slot(name: string, member: string, type: Type): RecordFields {
    const offset = `offsetof(${cType(this.out, this.type)},${member})`;
    return { kind: NODE.slot, offset, typ: `&${reflection(this.out, type)}`, name: quote(name) };
  }

  members(members: readonly Member[]): string {
    const stored = members.filter(({ field }) => hasStorage(field.type) && !field.notes?.bitSize);
    const sons = stored.map((member) => this.member(member));
    return sons.length === 1 ? sons[0] : this.list(sons);
  }

  private member(member: Member): string {
    const { field } = member;
    const slot = this.slot(field.name, fieldName(field, isImported(this.type)), field.type);
    if (member.kind === "field") return this.node(slot);
    const count = ordinalBounds(this.out.cx, field.type)[1] + 1n;
    const entries = Array<string>(Number(count) + 1).fill("0");
    for (const { ranges, members } of member.branches) {
      const branch = this.members(members);
      for (const [low, high] of ranges ?? [[count, count]]) entries.fill(branch, Number(low), Number(high) + 1);
    }
    return this.node({ ...slot, kind: NODE.variant, len: count, sons: this.array(entries) });
  }

  root(): string | undefined {
    const { out, type } = this;
    const parts = (tuple: Type, member: (i: number) => string): string =>
      this.list(tuple.kids.map((kid, i) => this.node(this.slot(`Field${i}`, member(i), kid))));
    switch (type.kind) {
      case TypeKind.Object:
        // C may not have every field that an import lists.
        return this.members(
          isImported(type) && (out.collected || type.decl!.external!.cpp) ? [] : out.types.layout(type).members,
        );
      case TypeKind.Tuple:
        return parts(type, (i) => `Field${i}`);
      case TypeKind.Proc: {
        const environment = compound(TypeKind.Ref, out.types.lineage(runtimeType(out.types, "Exception"))[0]);
        return isClosure(type) ? parts(tupleOf([Types.pointer, environment]), (i) => ["ClP_0", "ClE_0"][i]) : undefined;
      }
      case TypeKind.Enum: {
        const { values } = enumLayout(out.cx, type);
        return this.list(
          values.map(({ ordinal, text }) => this.node({ kind: NODE.slot, offset: ordinal, name: quote(text) })),
        );
      }
      case TypeKind.Set:
        return this.node({ len: ordinalBounds(out.cx, type.elem)[0] });
      default:
        return undefined;
    }
  }
}

export function defineReflection(out: Output, id: string, type: Type): Emitted {
  const { types } = out;
  const isObject = type.kind === TypeKind.Object;
  // The runtime expects a type pointer at the start of everything that it is told is an object.
  const asTuple = isClosure(type) || (isObject && !types.hasHeader(type) && !types.layout(type).base);
  const flags =
    (types.has(type, Trait.Managed | Trait.Cell) ? 0 : FLAG.noRefs) |
    (types.has(type, Trait.Pointer | Trait.Sequence) && types.isCyclic(type) ? 0 : FLAG.acyclic) |
    (hasHoles(out.cx, type) ? FLAG.enumHoles : 0);
  const c =
    type.kind === TypeKind.Void || (isImported(type) && type.decl!.flags & TypeFlag.IncompleteStruct)
      ? "void*"
      : cType(out, type);
  const fields: RecordFields = { size: `sizeof(${c})`, align: `NIM_ALIGNOF(${c})`, flags };
  fields.kind = `${TYPE_ORDINALS[asTuple ? TypeKind.Tuple : type.kind]}`;
  const hasElement = type.kind >= TypeKind.Range && type.kind <= TypeKind.Lent;
  const base = isObject ? types.layout(type).base : hasElement ? type.elem : undefined;
  // What a `ptr` leads to may be a type that C leaves incomplete.
  const opaque =
    base && type.kind === TypeKind.Ptr && isImported(base) && !(base.decl!.flags & TypeFlag.CompleteStruct);
  if (opaque) fields.base = `&${reflection(out, Types.pointer)}`;
  else if (base) fields.base = `&${reflection(out, base)}`;
  if (isObject && types.hasHeader(type) && !out.collected) fields.typeInfoV2 = `&${typeInfo(out, type)}`;
  const deepCopy = types.hooks(type)["=deepCopy"];
  if (deepCopy) fields.deepcopy = routineName(out, resolveRoutine(types, deepCopy, deepCopy.pos));
  const functions = cellFunctions(out, id, type);
  for (const name of functions.keys()) fields[name] = `${id}_${name}`;
  const nodes = new Nodes(out, id, type);
  const root = nodes.root();
  if (root) fields.node = root;
  const record = runtimeType(types, "TNimType");
  const definition = `${out.linkage}${cType(out, record)} ${id}=${recordInitializer(out, record, fields)};\n`;
  return out.define(
    id,
    homeOfType(out.settings, type),
    [...functions.values(), ...nodes.definitions, definition].join(""),
  );
}
