"""The Spanish sentences of the fault study. Nothing here judges."""
