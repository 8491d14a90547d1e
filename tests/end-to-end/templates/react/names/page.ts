import { play } from './match';

document.getElementById('page')!.append(new Text(play()));

const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
worker.onmessage = ({ data }) => document.getElementById('worker')!.append(data);
