import config from './vite.config.ts';

export default {
  ...config,
  build: { lib: { entry: 'decorated/main.tsx', formats: ['es'], fileName: 'decorated' } },
};
