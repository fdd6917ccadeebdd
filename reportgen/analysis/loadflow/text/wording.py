"""What the sentences about a load flow share, in the findings and in the report."""

# Half of the last decimal that `Numbers.per_unit` and `Numbers.percent` print. A smaller difference would read as
# zero, so a sentence tells it without its figure.
UNPRINTED_PU = 5e-5
UNPRINTED_RATIO = 5e-4
