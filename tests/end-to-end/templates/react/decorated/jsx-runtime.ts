export const jsx = () => 'own-jsx';
