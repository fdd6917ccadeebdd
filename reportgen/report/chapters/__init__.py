"""The chapters of the memoria, a package each."""
