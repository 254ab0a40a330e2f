// The command's tarball has our packages bundled. They are its dependencies in the workspace only, so that a changeset
// for one of them gives the command a new version too.
module.exports = {
  hooks: {
    beforePacking: (manifest) =>
      manifest.bin ? { ...manifest, dependencies: undefined, devDependencies: undefined } : manifest,
  },
};
