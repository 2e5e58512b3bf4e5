"""Power-cycling lifetime models, their fits, Miner's rule and Monte Carlo."""

from ..moved import forwarded

__getattr__ = forwarded(__name__, "laws")
