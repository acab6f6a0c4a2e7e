import { describe, expect, it } from 'vitest'
import type { PolicyOptions } from '../../policy/http-options.ts'
import { createPolicy } from '../../policy/policy.ts'

const explained = (options: PolicyOptions) => createPolicy(options).explain('https://a.example').options

describe('a bad preset', () => {
  const circular: Record<string, unknown> = {}
  circular.preset = [circular, circular]

  it.each([
    ['github', "preset: import it from 'mulligan/presets', or use parsePolicy"],
    [[{}, undefined], 'preset[1]: use a plain object'],
    [{ tries: 0 }, 'preset.tries: use a whole number'],
    [{ hosts: {} }, 'preset.hosts: unknown option'],
    [{ idempotent: 'yes' }, 'preset.idempotent: use true, false or a function'],
    [circular, 'nest presets at most 4 deep'],
  ])('is refused at its place: %#', (preset, message) => {
    expect(() => createPolicy({ preset } as never)).toThrow(message)
    expect(() => createPolicy({ preset: { preset: {} } })).not.toThrow()
  })
})

describe('explain', () => {
  const billing = { name: 'billing', tries: 5, timeout: '3s', on: 423, idempotent: () => true }

  it('names the preset that a value came from', () => {
    const hosts = { 'a.example': { preset: [billing, { deadline: 9 }], timeout: 1 } }
    expect(explained({ tries: 2, hosts })).toMatchObject({
      tries: { value: 5, from: 'preset billing in hosts["a.example"]' },
      deadline: { value: 9, from: 'preset[1] in hosts["a.example"]' },
      timeout: { value: 1, from: 'hosts["a.example"]' },
    })
  })

  it('lists the matchers in force in the order in which they are tried', () => {
    expect(explained({ preset: billing, on: 409, hosts: { 'a.example': { on: [410, 412] } } }).on).toEqual({
      value: [410, 412, 423],
      from: 'hosts["a.example"], preset billing in policy',
    })
  })

  it('says that a preset marks requests as idempotent', () => {
    const { why } = createPolicy({ preset: billing }).explain('https://a.example')
    expect(why).toContain('if they are marked as idempotent (from preset billing in policy)')
  })

  it.each<[keyof PolicyOptions, unknown, unknown]>([
    ['timeout', '2s', 2000],
    ['tries', '4', 4],
    ['delay', '1.5s', 1500],
    ['delay', ['1s', 5], [1000, 5]],
    ['methods', 'get', ['GET']],
    ['statusCodes', ['429', 503], [429, 503]],
    ['retryAfter', { max: '2m' }, { max: 120_000, clamp: false }],
    ['on', ['409', '5xx', 'ECONNRESET'], [{ status: 409 }, { status: '5xx' }, { codeOrName: 'ECONNRESET' }]],
    ['rules', [{ on: 429, delay: '1m', serverWait: '2s' }], [{ on: 429, delay: 60_000, serverWait: 2000 }]],
  ])('shows what %s: %j was taken to mean', (name, value, understood) => {
    expect(explained({ [name]: value })[name]).toEqual({ value, understood, from: 'policy' })
  })

  it('shows no meaning beside a value that is its own', () => {
    const options = explained({ timeout: 5, methods: ['GET'], on: [429, /busy/], now: () => 1, preset: {} })
    expect(Object.values(options).filter((option) => 'understood' in option)).toEqual([])
  })

  it('hands out a copy of what it understood', () => {
    const policy = createPolicy({ retryAfter: { max: '1s' } })
    const understood = () => policy.explain('/').options.retryAfter?.understood as object
    Object.assign(understood(), { max: 1 })
    expect(understood()).toMatchObject({ max: 1000 })
  })
})
