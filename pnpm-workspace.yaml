packages:
  - packages/*
  - apps/*
  - tools
onlyBuiltDependencies:
  - esbuild
# The tools live in tools/package.json, so that an install from a git URL does not fetch them.
publicHoistPattern:
  - "@arethetypeswrong/cli"
  - "@changesets/cli"
  - "@eslint/js"
  - "@types/node"
  - ajv
  - assemblyscript
  - eslint
  - fast-check
  - playwright-core
  - pnpm
  - prettier
  - publint
  - tsup
  - turbo
  - typedoc
  - typescript
  - typescript-eslint
  - vitest
