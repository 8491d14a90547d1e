import { provideBrowserGlobalErrorListeners, provideZoneChangeDetection } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { hermes } from 'boo-messenger';
import { App } from './app/app';
import { messages } from './app/messages';
import { play } from './match/play';

hermes.configure({ messages });

// For the test.
Object.assign(window, { play });

bootstrapApplication(App, {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideZoneChangeDetection({ eventCoalescing: true }),
  ],
}).catch(console.error);
