// One view model starts and stops a service. Another, opened later, still learns its state.
import { handles, Message, Messenger } from 'boo-messenger';

class StartTracking extends Message {}
class StopTracking extends Message {}

class TrackingChanged extends Message {
  constructor(readonly running: boolean) {
    super();
  }
}

class TrackingService {
  constructor(private readonly messenger: Messenger) {}

  onMsgStartTracking(): void {
    this.messenger.retain(new TrackingChanged(true));
  }

  onMsgStopTracking(): void {
    this.messenger.retain(new TrackingChanged(false));
  }
}

class SettingsViewModel {
  constructor(private readonly messenger: Messenger) {}

  setTracking(on: boolean): void {
    console.log(`settings: switch ${on ? 'on' : 'off'}`);
    this.messenger.send(on ? new StartTracking() : new StopTracking());
  }
}

class StatusViewModel {
  label = 'unknown';

  constructor(messenger: Messenger) {
    // Weak: when its view goes, nobody has to remember to unsubscribe.
    messenger.listen(this, { weak: true });
  }

  @handles(TrackingChanged, { replay: true })
  update({ running }: TrackingChanged): void {
    this.label = running ? 'tracking' : 'idle';
  }
}

const messenger = new Messenger();
messenger.listen(new TrackingService(messenger));
const settings = new SettingsViewModel(messenger);

settings.setTracking(true);
const status = new StatusViewModel(messenger);
console.log(`status, opened late: ${status.label}`);
settings.setTracking(false);
console.log(`status: ${status.label}`);
