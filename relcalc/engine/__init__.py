"""One assessment: the chain, its stages, its result and the notes on it."""
