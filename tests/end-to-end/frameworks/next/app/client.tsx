'use client';
import { useLatest, useListener } from 'boo-messenger/react';
import { useEffect, useState } from 'react';
import { Echo, Said, Shouted } from './echo';

export function Client() {
  const [heard, hear] = useState('nothing');
  const [echo] = useState(() => new Echo(hear));
  useListener(echo);
  useEffect(() => void new Shouted('browser'), []);
  const latest = useLatest(Said)?.text ?? 'nothing';
  return <p id="client">{heard + ' ' + latest}</p>;
}
