import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Controller, Injectable, Logger, Module, Param, Post, Scope } from '@nestjs/common';
import { handles, Message, Messenger, RequestMessage, responds } from 'boo-messenger';
import { MessengerModule } from 'boo-messenger/nest';
import { Ordered } from '../messages';

class ListOrders extends RequestMessage<Promise<string[]>> {}
class Closing extends Message {}

@Injectable()
class Orders {
  private readonly dishes: string[] = [];

  @handles() add({ dish }: Ordered) {
    this.dishes.push(dish);
  }

  @responds(ListOrders) async list() {
    return this.dishes;
  }
}

@Injectable()
class Mailer {
  async onMsgOrdered() {
    throw new Error('The mail server is down');
  }
}

@Injectable()
class Advertiser {
  onMsgOrdered() {
    Logger.log('Advertising');
  }
}

@Injectable()
class Till {
  // It is still at work when the shutdown starts, however late that is.
  async onMsgClosing() {
    await once(process, 'SIGTERM');
    await setTimeout(200);
    Logger.log('Till counted');
  }

  onModuleDestroy() {
    Logger.log('Till locked');
  }
}

@Injectable({ scope: Scope.REQUEST })
export class Waiter {
  constructor(private readonly messenger: Messenger) {}

  take(dish: string) {
    this.messenger.send(new Ordered(dish));
    return this.messenger.requestAsync(new ListOrders());
  }
}

@Controller()
class ShopController {
  constructor(
    private readonly waiter: Waiter,
    private readonly messenger: Messenger,
  ) {}

  @Post('orders/:dish') order(@Param('dish') dish: string) {
    return this.waiter.take(dish);
  }

  @Post('close') close() {
    this.messenger.send(new Closing());
  }
}

class Settings {
  readonly muted = [Advertiser];
}

@Module({ providers: [Settings], exports: [Settings] })
class SettingsModule {}

@Module({
  imports: [
    MessengerModule.forRootAsync({
      imports: [SettingsModule],
      inject: [Settings],
      useFactory: async (settings: Settings) => ({ exclude: settings.muted }),
    }),
  ],
  controllers: [ShopController],
  providers: [Orders, Mailer, Advertiser, Till, Waiter],
})
export class ShopModule {}
