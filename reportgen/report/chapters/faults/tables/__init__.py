"""The tables of the fault study, for the report and the terminal. They import nothing heavy."""
