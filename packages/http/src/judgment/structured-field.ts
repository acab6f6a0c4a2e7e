/** The parameters of one member, as they are written. The member's own value is under `''`. */
export type Member = Record<string, string | undefined>

const KEY = '([a-z*][a-z\\d_.*-]*)'

/** A decimal, an integer or a date, a string or a display string, a token, bytes, or a boolean. */
const VALUE =
  /(-?\d{1,12}\.\d{1,3}|@?-?\d{1,15}|%?"(?:[ !#-[\]-~]|\\["\\])*"|[a-zA-Z*][\w!#-'*+.^`|~:/-]*|:[a-zA-Z\d+/=]*:|\?[01])/
    .source

/** A parameter, or a comma and the member after it. */
const PART = /* @__PURE__ */ RegExp(`; *${KEY}(?:=${VALUE})?|[ \t]*,[ \t]*(?:${KEY}=)?${VALUE}`, 'gy')

/** As much as Node accepts for all of an answer's headers. */
const MAX_LENGTH = 16_384

/**
 * Reads a List of Items by RFC 9651. A Dictionary is given as one member that has its keys for parameters. A field
 * that is malformed or too long has no members. Neither has one with an Inner List, or a Dictionary key with no value.
 */
export function parseStructuredField(text = ''): Member[] {
  if (text.length > MAX_LENGTH) return []
  const members = new Set<Member>()
  const dictionary: Member = {}
  let member: Member
  const unread = `,${text.trim()}`.replace(PART, (_, parameter, parameterValue, key, value) => {
    if (!parameter) member = key ? dictionary : {}
    members.add(member)
    member[parameter ?? key ?? ''] = value ?? parameterValue
    return ''
  })
  return unread || (members.size > 1 && members.has(dictionary)) ? [] : [...members]
}
