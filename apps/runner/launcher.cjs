#!/usr/bin/env node
// Starts the bundled command, with V8's compiled code for it where that was made by this same Node.
const { readFileSync, writeFileSync } = require("node:fs");
const { Script } = require("node:vm");

const [program, cache] = [`${__dirname}/program.js`, `${__dirname}/program.cache`];
// The program is plain ASCII, and starts with a digest of itself. V8 would only compare lengths.
const source = readFileSync(program, "latin1");
const build = source.slice(3, 35);
const label = `${build} ${process.version} ${process.platform} ${process.arch}\n`;

function compiledCode() {
  try {
    const kept = readFileSync(cache);
    return kept.toString("latin1", 0, label.length) === label ? kept.subarray(label.length) : undefined;
  } catch {
    return undefined;
  }
}

const script = new Script(source, { filename: program, cachedData: compiledCode() });
if (process.env.RBF_KEEP_COMPILED_CODE)
  process.on("exit", () => writeFileSync(cache, Buffer.concat([Buffer.from(label), script.createCachedData()])));
script.runInThisContext()(require, { path: __filename, build, load: (url) => import(url) });
