// Lint rules, among them the direction of imports that docs/architecture.md gives.
import js from "@eslint/js";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript-eslint";

/** A folder may import from those before it. The catalog stands where the stages begin. */
const LAYERS = [
  "engine",
  "ir",
  "queries/catalog.ts",
  "queries/types",
  "queries/syntax",
  "queries/modules",
  "queries/lower",
  "queries/eval",
  "queries/effects",
  "queries/sem",
  "backend",
  "queries/ide",
  "queries/doc",
  "tools",
];

const SOURCE = resolve(import.meta.dirname, "src");

function layerOf(file) {
  const path = relative(SOURCE, file);
  return LAYERS.findIndex((layer) => path === layer || path.startsWith(`${layer}/`));
}

const importDirection = {
  create(context) {
    const own = layerOf(context.filename);
    const check = ({ source }) => {
      if (own < 0 || !source?.value?.startsWith?.(".")) return;
      const target = layerOf(resolve(dirname(context.filename), source.value));
      if (target <= own) return;
      const message = `${LAYERS[own]} comes before ${LAYERS[target]}; reach it through src/queries/catalog.ts`;
      context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

const OUTSIDE_WORLD = "A stage reads the world only through its context.";

export default ts.config(
  { ignores: ["**/dist", "stdlib", ".cache"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      // Nim's text is held as bytes, so patterns name control characters on purpose.
      "no-control-regex": "off",
      "prefer-const": ["error", { destructuring: "all" }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }],
      "@typescript-eslint/no-require-imports": [
        "error",
        { allow: ["^execa$", "^node:", "/(\\w+-rules|command)\\.ts$"] },
      ],
    },
  },
  {
    files: ["{src,scripts,bench,editors}/**/*.ts"],
    plugins: { nimq: { rules: { "import-direction": importDirection } } },
    rules: {
      "nimq/import-direction": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["src/{ir,queries,backend}/**/*.ts"],
    rules: {
      "no-console": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: ":matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration[kind!='const']",
          message: "Module-level state can make a result depend on the order of queries.",
        },
      ],
    },
  },
  {
    files: ["src/{ir,queries,backend}/**/*.ts"],
    ignores: ["src/backend/toolchain/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "^((node:)?(fs|os|child_process)(/.*)?|execa)$", message: OUTSIDE_WORLD }] },
      ],
      "no-restricted-globals": ["error", { name: "process", message: OUTSIDE_WORLD }],
    },
  },
);
