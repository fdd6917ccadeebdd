"""Builds the reports and the portal. With nothing changed it imports no heavy package and parses no study."""
