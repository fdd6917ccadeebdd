"""The Spanish sentences of the protection study. Nothing here judges."""
