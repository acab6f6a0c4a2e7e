const { writeFileSync } = require('node:fs')
const { getDefaultConfig, mergeConfig } = require('@react-native/metro-config')
const { runBuild } = require('metro')

const config = mergeConfig(getDefaultConfig(__dirname), {
  cacheStores: [],
  maxWorkers: 1,
  reporter: { update() {} },
  resolver: {
    useWatchman: false,
    // Many apps add `browser`, for the sake of other libraries.
    unstable_conditionNames: ['browser', 'react-native'],
    // The classes of native views would bring the whole renderer.
    resolveRequest: (context, name, platform) =>
      /\/webapis\/(dom\/nodes|dom\/oldstylecollections|geometry)\//.test(name)
        ? { type: 'empty' }
        : context.resolveRequest(context, name, platform),
  },
  serializer: { getModulesRunBeforeMainModule: () => [] },
  watchFolders: [__dirname],
})

runBuild(config, {
  entry: 'index.js',
  platform: 'ios',
  dev: false,
  minify: false,
  unstable_transformProfile: 'hermes-stable',
}).then(({ code }) => writeFileSync('bundle.js', code))
