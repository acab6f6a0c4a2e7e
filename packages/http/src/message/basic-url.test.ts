import { expect, test } from 'vitest'
import { BasicUrl } from './basic-url.ts'

const NAMES = 'href origin protocol username password host hostname port pathname search hash'.split(' ')

function partsBy(Parser, text: string, base?: string) {
  try {
    const url = new Parser(text, base)
    return { ...Object.fromEntries(NAMES.map((name) => [name, url[name]])), query: [...url.searchParams] }
  } catch {
    return 'invalid'
  }
}

test.each([
  'https://api.example',
  ' HTTPS://API.Example:443/Path ',
  'http://api.example:80?a=1&b&c=d=e',
  'http://api.example:0443#top',
  'http://api.example:/',
  'https://api.example/users/@me',
  'https://api.example/at/12:30',
  'https://api.example?mail=a@b.example:8',
  'https://user:secret@api.example:8443/a?b#c',
  'https://user@api.example./',
  'http://[::1]:8080/a//b/',
  'http://10.0.2.2:8081/a/./b/../../c/..',
  'data:text/plain,a/../b',
  'blob:0a1b?offset=0',
  'https://api.example:65536/',
  'https://api.example:port/',
  'https://api example/',
  'https://',
  'api.example/path',
  '/path',
  '',
])('reads %j as URL does', (text) => {
  expect(partsBy(BasicUrl, text)).toEqual(partsBy(URL, text))
})

test.each(['', 'x', './x/', '../../../x?y', '/x', '//b.example', '?y', '#y', 'http://b.example/x'])(
  'resolves %j against a base as URL does',
  (text) => {
    const base = 'https://user:secret@a.example:8/b/c?d#e'
    expect(partsBy(BasicUrl, text, base)).toEqual(partsBy(URL, text, base))
  },
)

test('can be moved to another origin, and lose its user', () => {
  const parts = { protocol: 'https:', hostname: 'b.example', port: '', username: '', password: '' }
  expect(Object.assign(new BasicUrl('http://u:p@a.example:8/x?y'), parts).href).toBe('https://b.example/x?y')
})
