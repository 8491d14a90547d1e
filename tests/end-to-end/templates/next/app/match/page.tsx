'use client';
import { play } from '@/match/play';

// For the test.
Object.assign(globalThis, { play });

export default function Page() {
  return null;
}
