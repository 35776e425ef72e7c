// Which generic arguments count as the same.
import { digest } from "../../../ir/names.ts";
import type { Type } from "../../../ir/type.ts";

const identities = new WeakMap<Type, string>();

/** Equal for arguments that give the same instance: `byte` is `uint8`, but `cint` is not `int32`. */
export function identityOf(type: Type): string {
  let identity = identities.get(type);
  if (identity === undefined) {
    const { alias } = type;
    const isTelling = alias && (alias.decl.external || (alias.args.length > 0 && !type.elem?.decl));
    const own = isTelling ? alias.decl.key + alias.args.map(identityOf).join("") : "";
    const parts = type.kids.map(identityOf);
    const isPlain = own === "" && parts.every((part, i) => part === type.kids[i].canon.id);
    identity = isPlain ? type.canon.id : digest(type.canon.id + own + parts.join(""));
    identities.set(type, identity);
  }
  return identity;
}
