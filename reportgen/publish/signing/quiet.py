"""Keeps pyHanko off the terminal. A module imports this one before it imports `pyhanko.sign`.

pyHanko logs a traceback for each condition that it also reports in its results, and importing it warns of DSA.
"""

import logging
import warnings

logging.getLogger("pyhanko").addHandler(logging.NullHandler())
logging.getLogger("pyhanko_certvalidator").addHandler(logging.NullHandler())
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
