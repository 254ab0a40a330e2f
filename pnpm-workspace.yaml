packages:
  - packages/*
  - apps/*
  - tools
onlyBuiltDependencies:
  - esbuild
# The tools live in tools/package.json, so that an install from a git URL does not fetch them.
publicHoistPattern:
  - "@changesets/cli"
  - "@eslint/js"
  - "@types/node"
  - ajv
  - assemblyscript
  - eslint
  - fast-check
  - pnpm
  - prettier
  - tsup
  - turbo
  - typescript
  - typescript-eslint
  - vitest
