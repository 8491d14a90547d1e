import { Saved } from '@/messages';

// The mistake that the docs warn of.
export function POST() {
  Saved.send('stray');
  return new Response();
}
