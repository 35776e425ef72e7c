// Which generic arguments count as the same.
import { digest } from "../../../ir/names.ts";
import { treeKey } from "../../../ir/node.ts";
import { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";

const identities = new WeakMap<Type, string>();

/** Equal for arguments that give the same instance: `byte` is `uint8`, but `cint` is not `int32`. */
export function identityOf(type: Type): string {
  let identity = identities.get(type);
  if (identity === undefined) {
    const { alias } = type;
    const isTelling = alias && (alias.decl.external || (alias.args.length > 0 && !type.elem?.decl));
    const defaults = type.kind === TypeKind.Tuple && type.node ? treeKey(type.node) : "";
    const own = (isTelling ? alias.decl.key + alias.args.map(identityOf).join("") : "") + defaults;
    const parts = type.kids.map(identityOf);
    const isPlain = own === "" && parts.every((part, i) => part === type.kids[i].canon.id);
    identity = isPlain ? type.canon.id : digest(type.canon.id + own + parts.join(""));
    identities.set(type, identity);
  }
  return identity;
}

/**
 * A proc type as it tells a routine's instances apart. Its `raises` and `tags` count only if the routine takes or gives
 * generic values, whose effects a shared instance would misstate.
 */
export function asKeyed({ type }: Sym, proc: Type): Type {
  if (type.result.open || type.params.some((param) => param.open && param.kind !== TypeKind.TypeDesc)) return proc;
  return withoutEffectLists(proc);
}

export function withoutEffectLists(proc: Type): Type {
  const lists = { raises: undefined, tags: undefined, inferredRaises: undefined, inferredTags: undefined };
  return proc.with({ traits: { ...proc.traits!, ...lists } });
}
