const { Message, RequestMessage } = require('boo-messenger');
const { z } = require('zod');

class Chat extends Message {}
class Move extends Message {
  static schema = z.object({ x: z.number().refine(async (x) => x >= 0) });
}
class Theme extends Message {}
class Dark extends Theme {}
class Count extends Message {}
class Secret extends Message {}
class Echo extends RequestMessage {}

const classes = { Chat, Move, Theme, Dark, Count, Secret, Echo };

module.exports = { ...classes, types: Object.values(classes) };
