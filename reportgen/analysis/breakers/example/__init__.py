"""Works out the hardest bus of a study step by step, for the report's example."""
