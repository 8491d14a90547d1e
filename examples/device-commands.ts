// Commands go to a device one after another. Each waits for its own reply, but not for ever.
import { Message, Messenger, MessengerError, waitFor } from 'boo-messenger';

class Command extends Message {
  constructor(
    readonly id: number,
    readonly text: string,
  ) {
    super();
  }
}

class Reply extends Message {
  constructor(
    readonly id: number,
    readonly text: string,
  ) {
    super();
  }
}

class Thermometer {
  private readonly answers: Record<string, string> = { WAKE: 'ready', READ: '21.5 C' };

  constructor(private readonly messenger: Messenger) {}

  onMsgCommand({ id, text }: Command): void {
    const answer = this.answers[text];
    if (answer) setTimeout(() => this.messenger.send(new Reply(id, answer)), 5);
  }
}

const messenger = new Messenger();
messenger.listen(new Thermometer(messenger));

async function ask(command: Command): Promise<string> {
  // Wait first, so that even an instant reply is not missed.
  const reply = waitFor(messenger, Reply, { filter: ({ id }) => id === command.id, timeout: 200 });
  messenger.send(command);
  try {
    return (await reply).text;
  } catch (error) {
    if (error instanceof MessengerError && error.code === 'TIMEOUT') return 'no reply';
    throw error;
  }
}

async function main(): Promise<void> {
  for (const [id, text] of ['WAKE', 'CALIBRATE', 'READ'].entries()) {
    console.log(`${text}: ${await ask(new Command(id, text))}`);
  }
}

void main();
