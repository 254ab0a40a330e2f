// The queue's libraries are as large as the rest of the command. They go into the bundle as one string, which is
// compiled only when a queue is used, so that no other start of the command or of a thread pays for them.

const exported = { bullmq: ["Queue", "QueueEvents", "Worker"], ioredis: ["Redis"] };

/** An esbuild plugin. It adds the files that it read to `inputs`. */
export const queuePlugin = (root, importer, inputs) => ({
  name: "queue",
  setup({ onResolve, onLoad, esbuild }) {
    onResolve({ filter: /^(bullmq|ioredis)$/ }, () => ({ path: "libraries", namespace: "queue" }));
    onLoad({ filter: /./, namespace: "queue" }, async () => {
      const contents = Object.entries(exported).map(([name, parts]) => `export { ${parts} } from "${name}";`);
      const { outputFiles, metafile } = await esbuild.build({
        absWorkingDir: root,
        stdin: { contents: contents.join("\n"), resolveDir: importer },
        // The libraries ask for these only where they are installed or chosen.
        external: ["pg", "@valkey/valkey-glide", "msgpackr-extract", "supports-color"],
        mainFields: ["module", "main"],
        define: { "import.meta.url": "__url" },
        bundle: true,
        platform: "node",
        format: "cjs",
        target: "node20",
        minifyWhitespace: true,
        write: false,
        metafile: true,
        logLevel: "error",
      });
      inputs.push(...Object.keys(metafile.inputs));
      const text = JSON.stringify(outputFiles[0].text);
      return {
        contents: `import { compileFunction } from "node:vm";
          import { createRequire } from "node:module";
          const loaded = { exports: {} };
          compileFunction(${text}, ["module", "exports", "require", "__url"])(loaded, loaded.exports, createRequire(import.meta.url), import.meta.url);
          export const { ${Object.values(exported).flat()} } = loaded.exports;`,
      };
    });
  },
});
