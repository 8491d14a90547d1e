import { bus, Saved } from '../../messages';

export function POST() {
  return Response.json(bus.send(new Saved('route')));
}
