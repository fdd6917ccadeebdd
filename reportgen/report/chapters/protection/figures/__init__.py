"""The time-current charts."""
