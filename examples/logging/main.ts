import { hermes } from 'boo-messenger';
import { Logged, LogService } from './log-service.js';

new LogService(hermes, 'warning', console.log);

Logged.send('debug', 'Cache warmed');
Logged.send('warning', 'Disk 90% full');
Logged.send('error', 'Disk full');
console.log('The sender carries on first.');
