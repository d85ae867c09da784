const { configs } = require("@eslint/js");
const globals = require("globals");

module.exports = [
  configs.recommended,
  { rules: { "eqeqeq": "error", "prefer-const": "error", "max-len": ["error", 120], "semi": "error" } },
  // What ships is held to the syntax of the oldest browsers that it runs in.
  {
    files: ["rockspec/**/*.js"],
    languageOptions: { ecmaVersion: 2020, sourceType: "script", globals: globals.browser },
  },
  { files: ["spec/**/*.js", "bench/**/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
];
