import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import App from './App';
import './commentary';
import { Referee } from './Referee';
import { Stand } from './Stand';

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App />
    <Referee />
    <Stand />
  </StrictMode>,
);
