import { BallKicked } from '../src/messages';

const button = document.querySelector('button')!;
button.textContent = 'Kick';
button.onclick = () => BallKicked.send('Ada');

import.meta.hot?.accept();
