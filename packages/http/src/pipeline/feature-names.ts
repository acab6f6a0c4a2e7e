/**
 * Every feature, in the order in which a request meets their stages, with the options that need it. A feature that has
 * one option of the same name has `''`, and one without options `null`.
 */
export const FEATURE_NAMES = {
  // Before admission: whether and what to send, where, and how many times at once.
  sdkRetries: null,
  idempotent: '',
  idempotencyKey: '',
  failover: 'origins',
  deadConnections: null,
  hedge: '',
  // Admission. Gates that many attempts share come first, and the queue after all of them.
  beforeRetry: '',
  waitForOnline: '',
  breaker: '',
  cooldown: '',
  concurrency: 'concurrency priority queueTimeout',
  rateLimit: '',
  budget: 'budget store',
  queue: null,
  beforeSend: '',
  // Around the client.
  waitFor: 'waitFor bufferLimit',
  resume: '',
  idleTimeout: '',
  replay: 'replayLimit body',
  // These have no stage.
  bodyMatchers: null,
  presets: 'preset',
} as const
