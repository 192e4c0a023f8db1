// The ESLint rules for the scripts of the report and the live page.
//
// HtmlTemplate.java joins the scripts into one inline script, so they are not modules. In comments at its top, each
// file lists the names that it uses from other files ("global") and the names that other files use ("exported").
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    // Prettier does not break long strings or comments, so the line length is checked here too.
    rules: { "max-len": ["error", { code: 120 }] },
  },
  {
    files: ["**/*.js"],
    languageOptions: { ecmaVersion: 2022, sourceType: "script", globals: globals.browser },
  },
];
