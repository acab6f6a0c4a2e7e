import { gzipSync } from 'node:zlib'
import { type BuildOptions, build } from 'esbuild'
import { root } from './workspace.ts'

/** What an application imports, and the most gzipped bytes that it may cost: its real size, rounded up. */
export const BUNDLES = [
  { name: 'retry', code: "export { retry } from 'mulligan'", ceiling: 8_700 },
  { name: 'mulligan/fetch', code: "export * from 'mulligan/fetch'", ceiling: 28_200 },
]

/** Bundles and minifies `code` for a browser, as an application would, from the built package. */
export async function bundle(code: string, options: BuildOptions = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: code, resolveDir: root },
    absWorkingDir: root,
    // Without this, the `paths` of the repository would lead to the source.
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'silent',
    ...options,
    write: false,
    metafile: true,
  })
  const [{ contents, text }] = outputFiles
  const [{ inputs, imports }] = Object.values(metafile.outputs)
  return {
    text,
    inputs,
    externals: imports.map(({ path }) => path),
    minified: contents.length,
    gzipped: gzipSync(contents, { level: 9 }).length,
  }
}
