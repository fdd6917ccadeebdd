"""Protection coordination: pairs, device checks, automatic settings and recommendations."""
