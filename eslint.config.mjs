import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const DEVICES = ["skanti", "opto", "tait", "hal"];

/** A later rule for a file replaces an earlier one, so each call gives all of its patterns. */
function forbidImports(files, ...patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function folders(...names) {
  return {
    regex: `^(\\.\\./)+(${names.join("|")})(/|$)`,
    message: "Imports run one way: nodes, alarm, check or bridge, a device, link, core.",
  };
}

const ALL_BUT_CORE_AND_SIMULATION = {
  regex: "^(\\./)?\\.\\.(?!/\\.\\./(core|simulation)/)",
  message: "A simulator shares no code with its driver, or one misreading would pass both.",
};

export default defineConfig(
  { ignores: ["dist", ".cache"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-control-regex": "off" } },
  { files: ["**/*.js", "**/*.mjs"], languageOptions: { globals: globals.node } },
  {
    files: ["test/**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.mocha },
  },
  {
    // Their functions run inside the editor's page.
    files: ["test/support/editor.js", "test/system/*editor*.js"],
    languageOptions: { globals: { ...globals.browser, RED: "readonly", $: "readonly" } },
  },
  {
    files: ["**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: {
        project: ["tsconfig.json", "tsconfig.editor.json", "test/consumer/tsconfig.json"],
      },
    },
    rules: {
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      // Drivers are async so that a refused value is a rejection, never a throw.
      "@typescript-eslint/require-await": "off",
    },
  },
  forbidImports(
    ["lib/core/**"],
    folders("link", "simulation", "check", "bridge", "alarm", "nodes", ...DEVICES),
  ),
  forbidImports(
    ["lib/link/**", "lib/simulation/**", "lib/outbox/**"],
    folders("check", "bridge", "alarm", "nodes", ...DEVICES),
  ),
  forbidImports(
    ["lib/audio/**"],
    folders("dsc", "navtex", "check", "bridge", "alarm", "nodes", ...DEVICES),
  ),
  forbidImports(
    ["lib/dsc/**", "lib/navtex/**"],
    folders("check", "bridge", "alarm", "nodes", ...DEVICES),
  ),
  ...DEVICES.map((device) =>
    forbidImports(
      [`lib/${device}/**`],
      folders("check", "bridge", "alarm", "nodes", ...DEVICES.filter((other) => other !== device)),
    ),
  ),
  forbidImports(["lib/check/**", "lib/bridge/**"], folders("alarm", "nodes")),
  forbidImports(["lib/alarm/**"], folders("nodes")),
  forbidImports(["lib/*/simulator/**"], ALL_BUT_CORE_AND_SIMULATION),
);
