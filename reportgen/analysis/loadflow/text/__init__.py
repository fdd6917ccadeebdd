"""The Spanish sentences of the load flow. Nothing here judges."""
