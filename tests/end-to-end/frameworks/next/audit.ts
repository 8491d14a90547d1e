import { bus, handles, Saved } from './messages';

class Audit {
  @handles(Saved) log({ by }: InstanceType<typeof Saved>) {
    console.log('audit: ' + by);
  }
}

bus.listen(new Audit());
