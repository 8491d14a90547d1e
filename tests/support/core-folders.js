// The folders of tests/ that say how the core behaves. Every build of it has to pass them.
module.exports = [
  'classes',
  'delivery',
  'errors',
  'extras',
  'listeners',
  'loops',
  'operations',
  'pipeline',
  'routing',
  'runtime',
  'state',
  'subscriptions',
  'testing',
];
