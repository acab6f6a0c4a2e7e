import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { type BuildOptions, build, type Plugin, transformSync } from 'esbuild'
import { root } from './workspace.ts'

/** What an application imports, and the most gzipped bytes that it may cost: its real size, rounded up. */
export const BUNDLES = [
  { name: 'classify', code: "export { classify } from 'mulligan'", ceiling: 6_000 },
  { name: 'retry', code: "export { retry } from 'mulligan'", ceiling: 10_300 },
  { name: 'mulligan/fetch/lite', code: "export * from 'mulligan/fetch/lite'", ceiling: 28_300 },
  { name: 'mulligan/axios/lite', code: "export * from 'mulligan/axios/lite'", ceiling: 31_100 },
  { name: 'mulligan/fetch', code: "export * from 'mulligan/fetch'", ceiling: 55_800 },
  { name: 'mulligan/axios', code: "export * from 'mulligan/axios'", ceiling: 58_600 },
]

/** Bundles and minifies `code` for a browser, as an application would, from the built package. */
export async function bundle(code: string, options: BuildOptions = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: code, resolveDir: root },
    absWorkingDir: root,
    // Without this, the `paths` of the repository would lead to the source.
    tsconfigRaw: {},
    external: ['axios'],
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

/** The same from the source, which shows what each file contributes. */
export function bundleSource(code: string) {
  // Written out in each file, since esbuild drops unused code before it looks at constants from other files.
  const forBrowser: Plugin = {
    name: 'for-browser',
    setup: (builder) =>
      builder.onLoad({ filter: /packages.*\.ts$/ }, ({ path }) => ({
        contents: transformSync(readFileSync(path, 'utf8').replace(/\bFOR_BROWSER(?=\)| [?&|])/g, 'true'), {
          loader: 'ts',
          minifySyntax: true,
        }).code,
      })),
  }
  return bundle(code, {
    tsconfigRaw: undefined,
    tsconfig: 'tsconfig.base.json',
    plugins: [forBrowser],
  })
}
