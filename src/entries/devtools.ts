export { explain } from '../tools/devtools/explain.js';
export { inspect, type SubscriptionInfo } from '../tools/devtools/inspect.js';
export { findOrphans, type Orphan } from '../tools/devtools/orphans.js';
export { findUnhandled } from '../tools/devtools/unhandled.js';
export { profile, type ProfileOptions } from '../tools/devtools/profile.js';
export { trace, type Trace, type TraceOptions } from '../tools/devtools/trace.js';
export type { TraceCause, TraceEntry, TraceHandler } from '../tools/devtools/trace.js';
