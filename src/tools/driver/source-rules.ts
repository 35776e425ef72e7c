// The rules that read files and place their lines. An edit that changes no item needs no others.
import { lineBaseRules } from "../../backend/line-bases.ts";
import { probeRule, type Rule } from "../../engine/api.ts";
import { itemLine } from "../../queries/catalog.ts";
import { fileRule } from "../../queries/sem/top-level/files.ts";
import { openingRule } from "../../queries/sem/top-level/prelude.ts";
import { parseRule } from "../../queries/syntax/index.ts";
import { lineOfItem } from "../../queries/syntax/item-line.ts";

export const sourceRules: readonly Rule[] = [
  fileRule,
  parseRule,
  openingRule,
  probeRule(itemLine, lineOfItem),
  ...lineBaseRules,
];
