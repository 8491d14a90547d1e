import { hermes } from 'boo-messenger';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import App from './App';
import './commentary';
import { messages } from './messages';
import { Referee } from './Referee';
import { Stand } from './Stand';

hermes.configure({ messages });

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App />
    <Referee />
    <Stand />
  </StrictMode>,
);
