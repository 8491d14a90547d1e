import { play } from '@/match/play';

export async function POST(request: Request) {
  return Response.json(await play(await request.text()));
}
