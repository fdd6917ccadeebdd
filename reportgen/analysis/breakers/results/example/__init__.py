"""The hardest bus of a study, with every intermediate figure that its worked example prints."""
