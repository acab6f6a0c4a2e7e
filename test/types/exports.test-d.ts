import type * as M from 'mulligan'
import { retryRequest } from 'mulligan/http'
import { expectTypeOf } from 'vitest'

// Each type that an option takes, or a function gives, can be named with imports from `mulligan` alone.

type Option<Name extends keyof M.PolicyOptions> = NonNullable<M.PolicyOptions[Name]>
/** The object form of an option that also takes a shorthand or a list. */
type Spelled<T> = Exclude<Extract<T, object>, readonly unknown[]>
type Argument<T> = T extends (first: infer First, ...rest: never[]) => unknown ? First : never

expectTypeOf<Spelled<Option<'breaker'>>>().toEqualTypeOf<M.BreakerOptions>()
expectTypeOf<Spelled<Option<'budget'>>>().toEqualTypeOf<M.BudgetOptions>()
expectTypeOf<Spelled<Option<'cooldown'>>>().toEqualTypeOf<M.CooldownOptions>()
expectTypeOf<Spelled<Option<'concurrency'>>>().toEqualTypeOf<M.ConcurrencyLimit>()
expectTypeOf<M.RateLimit | M.AutoRateLimit>().toExtend<Option<'rateLimit'>>()
expectTypeOf<Option<'on'>>().toEqualTypeOf<M.HttpMatcher>()
expectTypeOf<Option<'rules'>[number]>().toEqualTypeOf<M.HttpRule>()
expectTypeOf<Spelled<Option<'store'>>>().toEqualTypeOf<M.Store>()
expectTypeOf<Argument<Option<'beforeRetry'>>>().toEqualTypeOf<M.PendingRetry>()
expectTypeOf<Argument<Option<'onRetry'>>>().toExtend<M.HttpFailure>()
expectTypeOf<Argument<Option<'idempotent'>>>().toEqualTypeOf<M.RequestView>()
expectTypeOf<Argument<Option<'beforeSend'>>>().toEqualTypeOf<M.PendingAttempt>()
expectTypeOf<Argument<Option<'waitFor'>>>().toEqualTypeOf<M.StreamEvent>()
expectTypeOf<Argument<M.HttpRule['serverWait']>>().toEqualTypeOf<M.WaitSource>()
expectTypeOf<(error: unknown, context: M.HttpMatchContext) => boolean>().toExtend<M.HttpMatcher>()
expectTypeOf<Argument<Argument<typeof M.refreshAuth>>>().toEqualTypeOf<{ request: M.RefusedRequest }>()
expectTypeOf<Parameters<typeof M.refreshAuth>[1]>().toEqualTypeOf<M.RefreshAuthOptions | undefined>()

expectTypeOf<ReturnType<M.Policy['explain']>>().toEqualTypeOf<M.Explanation>()
expectTypeOf<ReturnType<M.Policy['stats']>[string]>().toEqualTypeOf<M.OriginStats>()
expectTypeOf<ReturnType<typeof M.classify>>().toEqualTypeOf<M.Classification>()
expectTypeOf<NonNullable<M.AttemptRecord['error']>>().toEqualTypeOf<M.ErrorSummary>()

const request = { method: 'GET', url: 'https://api.example' }
expectTypeOf(
  retryRequest(request, ({ url, headers, signal }) => fetch(url, { headers, signal })),
).toEqualTypeOf<Promise<Response>>()
// @ts-expect-error plain options are not a policy
retryRequest(request, () => 1, { tries: 2 })
// @ts-expect-error the method is required
retryRequest({ url: request.url }, () => 1)
