"""The Spanish sentences of the breaker study. Nothing here judges."""
