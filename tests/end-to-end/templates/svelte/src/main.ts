import { mount } from 'svelte';
import App from './App.svelte';
import './commentary';

mount(App, { target: document.getElementById('app')! });
