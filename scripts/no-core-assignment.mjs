// An ESLint rule for the code outside src/core/: it changes the core through `extension.ts` alone.
const isInCore = (declaration) => declaration.getSourceFile().fileName.includes('/src/core/');

export const noCoreAssignment = {
  meta: {
    type: 'problem',
    messages: {
      assigned: '"{{name}}" is a field of the core. Add a hook to extension.ts instead.',
    },
  },
  create(context) {
    const { parserServices } = context.sourceCode;
    function check(target) {
      const field = parserServices.getSymbolAtLocation(target.property);
      // The options that users pass are plain data, which anybody may build.
      const isOption = (declaration) => declaration.parent.name?.text.endsWith('Options');
      if (!field?.declarations?.some((each) => isInCore(each) && !isOption(each))) return;
      context.report({ node: target, messageId: 'assigned', data: { name: field.name } });
    }
    return {
      'AssignmentExpression > MemberExpression.left': check,
      'UpdateExpression > MemberExpression': check,
    };
  },
};
