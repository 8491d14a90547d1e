export * from './ball.js';
export * from './game-paused.js';
export * from './text.js';
