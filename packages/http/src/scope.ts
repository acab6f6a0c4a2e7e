export { type ScopeOptions, withOptions } from './policy/scope.ts'
