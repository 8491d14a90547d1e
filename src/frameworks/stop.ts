/** Ends what was started. */
export type Stop = () => void;
