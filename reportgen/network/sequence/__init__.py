"""The solver by symmetrical components: branches, circuits and the sparse Zbus."""
