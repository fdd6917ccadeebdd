"""Works out the figures that let a reviewer follow the fault study with a calculator. No current depends on them."""
