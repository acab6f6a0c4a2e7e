// Prints what each bundle of the size check costs, which source files its bytes come from, and what each feature adds.
import { dirname } from 'node:path'
import * as features from 'mulligan/features'
import { BUNDLES, bundle, bundleSource } from './size.ts'

for (const { name, code, ceiling } of BUNDLES) {
  const { minified, gzipped } = await bundle(code)
  console.log(`\n${name}: ${gzipped} bytes gzipped (ceiling ${ceiling}), ${minified} minified`)

  // The build merges the source files, so their shares come from a bundle of the source itself.
  const source = await bundleSource(code)
  console.log(`From source: ${source.gzipped} gzipped, ${source.minified} minified, of which`)
  const files = Object.entries(source.inputs)
    .map(([path, { bytesInOutput }]) => ({ path, bytes: bytesInOutput }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes)
  for (const folder of [...new Set(files.map(({ path }) => dirname(path)))].sort()) {
    const own = files.filter(({ path }) => dirname(path) === folder)
    console.log(`${String(own.reduce((sum, { bytes }) => sum + bytes, 0)).padStart(8)}  ${folder}`)
    for (const { path, bytes } of own)
      console.log(`${String(bytes).padStart(16)}  ${path.slice(folder.length + 1)}`)
  }
}

const LITE = "export * from 'mulligan/fetch/lite'"
const lite = await bundle(LITE)
console.log('\nGzipped bytes that each feature adds to mulligan/fetch/lite')
for (const name of Object.keys(features)) {
  const { gzipped } = await bundle(`${LITE}; export { ${name} } from 'mulligan/features'`)
  console.log(`${String(gzipped - lite.gzipped).padStart(8)}  ${name}`)
}
