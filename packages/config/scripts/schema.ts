import type { Schema } from '../src/forms/form.ts'
import { policy } from '../src/policy-form.ts'
import { addDescriptions } from './descriptions.ts'

/** What policy.schema.json holds. Draft 7 is the latest that editors support in full. */
export function policySchema(): Schema {
  const definitions: Schema = {}
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Mulligan policy',
    description: 'What parsePolicy from mulligan/config takes.',
    ...policy.schema(definitions),
    definitions,
  }
  addDescriptions(schema)
  return schema
}
