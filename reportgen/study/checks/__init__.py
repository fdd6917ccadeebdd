"""What must hold between a study's values, in every scenario. Most modules have a `check(study, sink)`."""
