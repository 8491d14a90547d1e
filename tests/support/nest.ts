import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Messenger } from 'boo-messenger';
import { MessengerModule } from 'boo-messenger/nest';

const apps = [];
afterEach(() => Promise.all(apps.splice(0).map((app) => app.close())));

export function moduleOf(metadata) {
  class Feature {}
  Module(metadata)(Feature);
  return Feature;
}

/** An application of just this root module, with what it logs. */
export async function startRoot(metadata) {
  const [logged, listening] = [[], []];
  const logger = {
    log: (text) => listening.push(...(/^Listening: (.*)/.exec(text)?.slice(1) ?? [])),
    warn: (text) => logged.push(`warn: ${text}`),
    error: (text) => logged.push(`error: ${text}`),
  };
  const options = { logger, abortOnError: false };
  const app = await NestFactory.createApplicationContext(moduleOf(metadata), options);
  apps.push(app);
  return { app, logged, listening, messenger: app.get(Messenger) };
}

/** As `startRoot`, with `forRoot(options)` as the last import. */
export const start = (metadata, options?) =>
  startRoot({
    ...metadata,
    imports: [...(metadata.imports ?? []), MessengerModule.forRoot(options)],
  });
