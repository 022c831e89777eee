// ESLint's recommended rules for the JavaScript under src/. The packages are installed outside the
// project: NODE_PATH names their node_modules folder, which `require` reads and `import` does not.

import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export default [
  {
    ...require("@eslint/js").configs.recommended,
    files: ["src/**/*.js"],
    languageOptions: { globals: require("globals").browser },
  },
];
