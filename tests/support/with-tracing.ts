// The package as the behaviour suite sees it with `instrument` and `profile` on, over `jit` and the real SDK.
import { context } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { MeterProvider } from '@opentelemetry/sdk-metrics';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import { profile } from '../../src/entries/devtools.js';
import { instrument } from '../../src/entries/otel.js';
import { hermes, Messenger as Compiling } from './with-jit.js';

export * from '../../src/entries/index.js';

context.setGlobalContextManager(new AsyncLocalStorageContextManager());
const providers = { tracerProvider: new BasicTracerProvider(), meterProvider: new MeterProvider() };

function watch(messenger) {
  instrument(messenger, providers);
  profile(messenger);
}

export class Messenger extends Compiling {
  constructor(options?) {
    super(options);
    watch(this);
  }
}

// `resetHermes` ends them.
beforeEach(() => watch(hermes));
