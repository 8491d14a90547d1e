import { Message, type MessageClass } from 'boo-messenger';
import { byId, element } from './page.js';

/** The message classes as a tree, which lights up as a message climbs it. */
export class TreeView {
  private readonly labels = new Map<unknown, HTMLElement>();

  constructor(private readonly types: readonly MessageClass[]) {
    byId('tree').append(this.branch(Message, 'Message'));
  }

  light(message: Message): void {
    for (let type = message.constructor, level = 0; this.labels.has(type); level++) {
      const lit = { background: 'var(--lit)', color: '#201800' };
      const frames = [
        { ...lit, offset: 0.05 },
        { ...lit, offset: 0.55 },
      ];
      this.labels.get(type)!.animate(frames, { duration: 900, delay: level * 130 });
      type = Object.getPrototypeOf(type);
    }
  }

  private branch(type: MessageClass, name: string): HTMLElement {
    const label = element('span', name);
    this.labels.set(type, label);
    const children = this.types
      .filter((each) => Object.getPrototypeOf(each) === type)
      .map((each) => this.branch(each, each.name.replace(/Message$/, '')));
    return element('li', label, element('ul', ...children));
  }
}
