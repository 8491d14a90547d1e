// publint in strict mode, but for one warning that does not apply.
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';

// It warns that a default import gives either `exports` or `exports.default`. Both are the plugin.
const isAllowed = ({ code, path }) =>
  code === 'CJS_WITH_ESMODULE_DEFAULT_EXPORT' && path.includes('./eslint');

const { messages, pkg } = await publint({ strict: true, level: 'warning' });
const problems = messages.filter((message) => !isAllowed(message));
for (const problem of problems) console.error(formatMessage(problem, pkg));
if (problems.length > 0) process.exitCode = 1;
