"""Better estimates of the means along an ordered factor."""

__version__ = "0.1.0"
