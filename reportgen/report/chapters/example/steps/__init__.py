"""The lines of the worked example, each with its numbers put in. A calculator reproduces every one."""
