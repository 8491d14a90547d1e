// A click moves an agent, and the agent moves a character. None of the three knows the others.
import { handles, Message, MessageQueue, Messenger } from 'boo-messenger';

class Clicked extends Message {
  constructor(readonly x: number) {
    super();
  }
}

class AgentMoved extends Message {
  constructor(readonly x: number) {
    super();
  }
}

class FrameBegan extends Message {}

class Agent {
  private x = 0;
  private goal = 0;

  constructor(private readonly queue: MessageQueue) {}

  @handles(Clicked)
  aim({ x }: Clicked): void {
    this.goal = x;
    console.log(`  agent heads for ${x}`);
  }

  @handles(FrameBegan)
  step(): void {
    if (this.x === this.goal) return;
    this.x += Math.sign(this.goal - this.x);
    this.queue.post(new AgentMoved(this.x));
  }
}

class Character {
  onMsgAgentMoved({ x }: AgentMoved): void {
    console.log(`  character walks to ${x}`);
  }
}

const messenger = new Messenger();
const queue = new MessageQueue(messenger);
messenger.listen(new Agent(queue));
messenger.listen(new Character());

// Input comes whenever it likes, and waits for the next frame.
queue.post(new Clicked(2));

for (let frame = 1; frame <= 4; frame++) {
  console.log(`frame ${frame}`);
  queue.flush();
  messenger.send(new FrameBegan());
}
