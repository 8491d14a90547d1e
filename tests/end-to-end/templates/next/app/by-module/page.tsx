'use client';
import { isKickHeard } from '@/match/kick-by-module';

// For the test.
Object.assign(globalThis, { isKickHeard });

export default function Page() {
  return null;
}
