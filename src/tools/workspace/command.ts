// The commands that hold a project in their own process. They share one part of the bundle.
import type { Tool } from "../cli/tool-table.ts";
import { query } from "./query.ts";
import { serve } from "./serve.ts";
import { why } from "./why.ts";

const COMMANDS: Readonly<Record<string, Tool>> = { query, "serve-queries": serve, why };

export const command: Tool = (invocation) => COMMANDS[invocation.line.command](invocation);
