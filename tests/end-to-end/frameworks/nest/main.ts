import { Controller, Get, Injectable, Module, Param } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { handles, Message, Messenger, RequestMessage, responds } from 'boo-messenger';
import { MessengerModule } from 'boo-messenger/nest';

class Ordered extends Message {
  constructor(readonly item: string) {
    super();
  }
}
class ListOrders extends RequestMessage<Promise<string[]>> {}

@Injectable()
class Orders {
  private readonly items: string[] = [];
  @handles() add({ item }: Ordered) {
    this.items.push(item);
  }
  @responds(ListOrders) async list() {
    return this.items;
  }
}

@Injectable()
class Mailer {
  async onMsgOrdered() {
    throw new Error('The mail server is down');
  }
}

@Controller()
class Shop {
  constructor(private readonly messenger: Messenger) {}
  @Get('order/:item') order(@Param('item') item: string) {
    this.messenger.send(new Ordered(item));
    return this.messenger.requestAsync(new ListOrders());
  }
}

@Module({ imports: [MessengerModule.forRoot()], controllers: [Shop], providers: [Orders, Mailer] })
class App {}

async function main() {
  const logger = { log() {}, warn: console.log, error: console.log };
  const app = await NestFactory.create(App, { logger });
  await app.listen(0, '127.0.0.1');
  console.log(await app.getUrl());
}

void main();
