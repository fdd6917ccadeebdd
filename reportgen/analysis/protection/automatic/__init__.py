"""The settings that a study leaves at `auto`."""
