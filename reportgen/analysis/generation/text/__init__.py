"""The Spanish sentences of the generation study. Nothing here judges."""
