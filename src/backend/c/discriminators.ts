// Changes the active branch of an object variant.
import { Types } from "../../ir/builtin-types.ts";
import { Check } from "../../ir/definition.ts";
import type { Variant } from "../../ir/layout.ts";
import type { Node } from "../../ir/node.ts";
import type { Type } from "../../ir/type.ts";
import { withoutCommonFields } from "../../ir/variants.ts";
import { defines } from "../../queries/catalog.ts";
import { UNCHECKED_ASSIGN, wants } from "../../queries/lower/lowered.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { uncount } from "./collector.ts";
import { clear, stringValue } from "./constants.ts";
import { read } from "./expressions.ts";
import { fieldPlace, findField, memberPath, ownField, selects } from "./fields.ts";
import { destroy } from "./hooks.ts";
import { eachMember } from "./lifted-hooks.ts";
import type { Output } from "./output.ts";
import { guardField, place } from "./places.ts";
import type { Writer } from "./writer.ts";

/** Runs `action` on each field of the active branch of `object`, whose type is `owner`. */
function eachActive(
  out: Output,
  owner: Type,
  variant: Variant,
  object: string,
  action: (type: Type, field: string, owned: boolean) => string,
): string {
  const discriminator = ownField(out, owner, object, variant.field);
  const onPart = (type: Type, at: (whole: string) => string, owned: boolean): string =>
    at(object) === discriminator ? "" : action(type, at(object), owned);
  return eachMember(out, owner, [withoutCommonFields(variant)], object, onPart, true);
}

/** Sets a discriminator whose present branch holds nothing. An empty branch is all zeroes but for its type headers. */
export function enterBranch(out: Output, owner: Type, variant: Variant, object: string, value: string): string {
  const withHeaders = (action: (type: Type, field: string) => string): string =>
    eachActive(out, owner, variant, object, (type, field) =>
      out.types.has(type, Trait.Header) ? action(type, field) : "",
    );
  const assignment = `${ownField(out, owner, object, variant.field)}=${value};`;
  if (!out.types.has(owner, Trait.Header)) return assignment;
  return (
    withHeaders((_, field) => `Q_ZERO(${field});`) + assignment + withHeaders((type, field) => clear(out, type, field))
  );
}

const branchNumber = (variant: Variant, value: string): string =>
  `(${variant.branches.map((branch, i) => `${selects({ variant, branch }, value)}?${i}:`).join("")}-1)`;

/** A discriminator may change only within its branch, unless the code says that it knows better. */
export function assignDiscriminator(fn: Writer, n: Node): boolean {
  const { out } = fn;
  const [target, value] = n.kids;
  const type = out.types.plain(target.kids[0].type!);
  const site = findField(out, type, target.kids[1].sym!);
  const variant = site.member;
  if (variant.kind !== "variant") return false;
  const object = place(fn, target.kids[0], true);
  guardField(fn, target, type, object, site);
  const current = fieldPlace(out, type, object, site);
  const next = fn.temp(target.type!, read(fn, value));
  const changes = fn.temp(Types.bool, `${branchNumber(variant, current)}!=${branchNumber(variant, next)}`);
  if (wants(n, Check.Field) && !wants(n, UNCHECKED_ASSIGN)) {
    const message = "assignment to discriminant changes object branch";
    fn.raiseIf(`${changes}&&${current}!=0`, "raiseFieldError", stringValue(out, message));
    const advice = `${message}; compile with -d:nimOldCaseObjects for a transition period`;
    if (!out.cx.latest(defines, "nimoldcaseobjects")) fn.raiseIf(changes, "raiseFieldError", stringValue(out, advice));
  }
  const owner = object + memberPath(out, type, site.owner);
  const drop = (part: Type, field: string, owned: boolean): string =>
    `${owned ? destroy(out, part, field) : ""}${uncount(out, part, field)}Q_ZERO(${field});`;
  const dropped = fn.manages(site.owner)
    ? eachActive(out, site.owner, variant, owner, (part, field, owned) =>
        out.types.has(part, Trait.Managed | Trait.Cell)
          ? drop(part, field, owned)
          : `${field}=(__typeof__(${field})){0};`,
      )
    : "";
  fn.act(`if(${changes}){${dropped}${enterBranch(out, site.owner, variant, owner, next)}}else ${current}=${next};`);
  return true;
}
