"""A class for each kind of device, with its times, rules, checks and adjustable settings."""
